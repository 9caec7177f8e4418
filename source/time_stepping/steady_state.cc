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
/// A variation below this share of its field would be lost in the difference of their squares.
constexpr double least_variation = 1e-6;

/// Successive rates of a real motion point the same way. Below this cosine they are noise.
constexpr double least_alignment = 0.5;
/// Without diffusion a field counts as steady if it would last for so many crossings of a cell.
constexpr double ideal_crossings = 1e6;

/// A part of the FieldList, in its metric.
struct Part
{
  double size, rate, earlier_rate, alignment;
};

std::vector<Part> measure(const FieldList &list,
                          const BlockVector &state,
                          const BlockVector &rates,
                          const BlockVector &earlier_rates)
{
  const std::vector<double> sizes = list.products(state, state), now = list.products(rates, rates),
                            earlier = list.products(earlier_rates, earlier_rates),
                            mixed = list.products(earlier_rates, rates);
  const auto root = [](const double square) { return std::sqrt(std::abs(square)); };
  std::vector<Part> parts;
  for (std::size_t k = 0; k < sizes.size(); ++k)
  {
    const double product = root(now[k]) * root(earlier[k]);
    parts.push_back(
      {root(sizes[k]), root(now[k]), root(earlier[k]), product > 0 ? mixed[k] / product : 1});
  }
  return parts;
}

/// The parts' sizes. The zero of a temperature is arbitrary, so its mean does not count.
std::vector<double>
without_means(const FieldList &list, const BlockVector &state, const std::vector<Part> &parts)
{

  std::vector<double> sizes{parts[FieldList::flow].size, parts[FieldList::magnetic].size};
  for (const NamedField &field : list.with(NamedField::Role::further))
  {
    const double whole = parts[sizes.size()].size,
                 mean = field.moments.empty()
                          ? 0
                          : dot(*field.moments[0].load, state.block(field.name)) /
                              field.moments[0].bound;
    sizes.push_back(
      std::sqrt(std::max(whole * whole - mean * mean, std::pow(least_variation * whole, 2))));
  }
  return sizes;
}

/// Half a wave across the whole domain decays in this time, at the weaker of the diffusivities.
double diffusion_time(const Scheme &scheme, const BlockVector &state, const bool has_field)
{
  const double weakest = scheme.least_diffusivity(has_field);
  return std::isfinite(weakest) ? std::pow(scheme.complex.geometry.extent() / M_PI, 2) / weakest
                                : ideal_crossings / scheme.crossing_rate(state);
}
} // namespace

void SteadyState::observe(Scheme &scheme,
                          const BlockVector &state,
                          const Stage &stage,
                          const BlockVector &earlier_rates,
                          const double tolerance)
{
  const bool has_earlier = earlier_rates.n_blocks() > 0;
  std::vector<Part> parts = measure(
    scheme.field_list(), state, stage.unknowns, has_earlier ? earlier_rates : zero_like(state));
  largest.resize(parts.size());
  const std::vector<double> variations = without_means(scheme.field_list(), state, parts);
  for (std::size_t k = 0; k < parts.size(); ++k)
    largest[k] = std::max(largest[k], variations[k]);

  // B is measured against itself alone, so that a seed field may be as weak as it likes.
  const double dt = stage.step_size, impulse = std::sqrt(stage.squared_impulse),
               whole_field = std::sqrt(2 * scheme.invariants(state).magnetic_energy);
  // A field that diffuses across the domain within a step only follows the flow. Its rate is then
  // round-off, and its force is only a small share of its energy.
  const double share_of_step =
    std::pow(scheme.complex.geometry.extent(), 2) / (scheme.resistivity * dt);
  const bool follows = scheme.is_quasi_static() && share_of_step < 1;
  if (follows)
    parts[FieldList::magnetic].rate = 0;
  std::vector<double> wholes = largest;
  for (std::size_t k = 0; k < parts.size(); ++k)
    wholes[k] = std::max(wholes[k], parts[k].size);
  wholes[FieldList::flow] += (follows ? share_of_step : 1) * whole_field + impulse;
  wholes[FieldList::magnetic] = std::max(wholes[FieldList::magnetic], whole_field);
  const auto is_noise = [&](const std::size_t k) {
    return dt * parts[k].rate <= largest_noise * wholes[k] && parts[k].alignment < least_alignment;
  };

  // Advection can make a mode slower than diffusion would, or let it grow. The rates then show it.
  double rate = 0, earlier_rate = 0;
  for (std::size_t k = 0; k < parts.size(); ++k)
    if (!is_noise(k) && dt * parts[k].rate > round_off * wholes[k])
    {
      rate = std::hypot(rate, parts[k].rate);
      earlier_rate = std::hypot(earlier_rate, parts[k].earlier_rate);
    }
  const double of_diffusion = diffusion_time(scheme, state, whole_field > 0);
  const double seen = rate == 0 || !has_earlier ? 0
                      : rate < earlier_rate     ? dt / std::log(earlier_rate / rate)
                                                : Parameters::infinity;

  distance = 0;
  for (std::size_t k = 0; k < parts.size(); ++k)
  {
    // A fluid at rest and a potential field have only their round-off. What a force drives is more
    // than that, however strong the field is beside it.
    const bool is_driven =
      k == FieldList::flow && impulse > 0 && dt * parts[k].rate > tolerance * impulse;
    const bool stays_uniform = k > FieldList::magnetic &&
                               largest[k] <= 2 * least_variation * wholes[k] &&
                               dt * parts[k].rate <= round_off * wholes[k];
    if (parts[k].rate == 0 || stays_uniform || (largest[k] <= nothing * wholes[k] && !is_driven))
      continue;
    // Noise leads nowhere, and the drift that it may hide has died away as fast as all before it.
    const double duration =
      is_noise(k) ? std::min(of_diffusion,
                             stage.time / std::max(1., std::log(largest[k] / (dt * parts[k].rate))))
                  : std::max(of_diffusion, seen);
    distance = std::max(distance, parts[k].rate * duration / largest[k]);
  }
  // Without earlier rates, a step neither counts nor starts the count anew.
  n_steady_steps = distance <= tolerance ? n_steady_steps + has_earlier : 0;
}
} // namespace helicity_mhd
