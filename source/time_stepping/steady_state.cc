#include <helicity_mhd/time_stepping/steady_state.h>

namespace helicity_mhd
{
namespace
{
/// Beside the whole fields, a step's change below this says nothing of the rate of decay,
constexpr double round_off = 1e-11;
/// one below this may be the noise of stiff solves,
constexpr double largest_noise = 1e-8;
/// and a field below this may be the error of the first projection.
constexpr double nothing = 1e-12;
/// Successive rates of a real motion point the same way. Below this cosine they are noise.
constexpr double least_alignment = 0.5;
/// Without diffusion a field counts as steady if it would last for so many crossings of a cell.
constexpr double ideal_crossings = 1e6;

/// The flow or the field, in the energy norm.
struct Part
{
  double size, rate, earlier_rate, alignment;
};

std::array<Part, 2> measure(const Scheme &scheme,
                            const BlockVector &state,
                            const Stage &stage,
                            const std::vector<Vector> &earlier_rates)
{
  std::array<double, 8> sums{};
  for (unsigned int b = 0; b < state.n_blocks(); ++b)
  {
    double *sum = &sums[b + 1 == state.n_blocks() ? 4 : 0];
    Vector weighted = zero_like(state.block(b));
    const auto square = [&](const Vector &v) {
      scheme.apply_metric(b, weighted, v);
      return local_dot(v, weighted);
    };
    sum[0] += square(state.block(b));
    sum[1] += square(stage.unknowns.block(b));
    if (!earlier_rates.empty())
    {
      sum[2] += square(earlier_rates[b]);
      sum[3] += local_dot(stage.unknowns.block(b), weighted);
    }
  }
  sums = sum_over_ranks(sums, scheme.complex.communicator());
  const auto part = [](const double *sum) {
    const auto root = [](const double square) { return std::sqrt(std::abs(square)); };
    const double product = root(sum[1]) * root(sum[2]);
    return Part{root(sum[0]), root(sum[1]), root(sum[2]), product > 0 ? sum[3] / product : 1};
  };
  return {{part(&sums[0]), part(&sums[4])}};
}

/// Half a wave across the whole domain decays in this time, at the weaker of the diffusivities.
double diffusion_time(const Scheme &scheme, const BlockVector &state, const bool has_field)
{
  double weakest = Parameters::infinity;
  for (const double diffusivity :
       {scheme.is_flow_given() ? 0 : scheme.viscosity, has_field ? scheme.resistivity : 0})
    if (diffusivity > 0)
      weakest = std::min(weakest, diffusivity);
  return std::isfinite(weakest) ? std::pow(scheme.complex.geometry.extent() / M_PI, 2) / weakest
                                : ideal_crossings / scheme.crossing_rate(state);
}
} // namespace

void SteadyState::observe(Scheme &scheme,
                          const BlockVector &state,
                          const Stage &stage,
                          const std::vector<Vector> &earlier_rates,
                          const double tolerance)
{
  const std::array<Part, 2> parts = measure(scheme, state, stage, earlier_rates);
  largest_flow = std::max(largest_flow, parts[0].size);
  largest_field = std::max(largest_field, parts[1].size);

  // B is measured against itself alone, so that a seed field may be as weak as it likes.
  const double dt = stage.step_size, impulse = std::sqrt(stage.squared_impulse),
               whole_field = std::sqrt(2 * scheme.invariants(state).magnetic_energy);
  const std::array sizes{largest_flow, largest_field},
    wholes{largest_flow + whole_field + impulse, std::max(largest_field, whole_field)};
  const auto is_noise = [&](const std::size_t k) {
    return dt * parts[k].rate <= largest_noise * wholes[k] && parts[k].alignment < least_alignment;
  };

  // Advection can make a mode slower than diffusion would, or let it grow. The rates then show it.
  double rate = 0, earlier_rate = 0;
  for (std::size_t k = 0; k < 2; ++k)
    if (!is_noise(k) && dt * parts[k].rate > round_off * wholes[k])
    {
      rate = std::hypot(rate, parts[k].rate);
      earlier_rate = std::hypot(earlier_rate, parts[k].earlier_rate);
    }
  const double of_diffusion = diffusion_time(scheme, state, whole_field > 0);
  const double seen = rate == 0 || earlier_rates.empty() ? 0
                      : rate < earlier_rate              ? dt / std::log(earlier_rate / rate)
                                                         : Parameters::infinity;

  distance = 0;
  for (std::size_t k = 0; k < 2; ++k)
  {
    // A fluid at rest and a potential field have only their round-off. What a force drives is more
    // than that, however strong the field is beside it.
    const bool is_driven = k == 0 && impulse > 0 && dt * parts[k].rate > tolerance * impulse;
    if (parts[k].rate == 0 || (sizes[k] <= nothing * wholes[k] && !is_driven))
      continue;
    // Noise leads nowhere, and the drift that it may hide has died away as fast as all before it.
    const double duration =
      is_noise(k) ? std::min(of_diffusion,
                             stage.time / std::max(1., std::log(sizes[k] / (dt * parts[k].rate))))
                  : std::max(of_diffusion, seen);
    distance = std::max(distance, parts[k].rate * duration / sizes[k]);
  }
  // Without earlier rates, a step neither counts nor starts the count anew.
  n_steady_steps = distance <= tolerance ? n_steady_steps + !earlier_rates.empty() : 0;
}
} // namespace helicity_mhd
