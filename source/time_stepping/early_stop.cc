#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/fixed_point.h>
#include <helicity_mhd/time_stepping/early_stop.h>

#include <cstring>

namespace helicity_mhd
{
namespace
{
/// The iteration's error may be as large as the estimate of the step's own, since it does not add
/// up from step to step as that does. It must also stay below this share of the step's increment.
constexpr double share_of_increment = 5e-3;
/// The error after a sweep is its change times rho / (1 - rho). A measured rho is trusted this far.
constexpr double least_error_factor = 0.2, largest_error_factor = 5;
/// A failed correction asks for a tenth of the change. Later steps ease that by this factor each.
constexpr double tightening = 0.1, easing = 1.25, least_strictness = 1e-6;
/// The relative defect that the guard lets pass.
constexpr double audited_defect = 100 * least_change;

/// Of this rank's entries, bit by bit.
std::uint64_t checksum_of(const BlockVector &state, const Vector &harmonic_field)
{
  std::uint64_t total = 0;
  for (unsigned int b = 0; b <= state.n_blocks(); ++b)
  {
    const Vector &v = b < state.n_blocks() ? state.block(b) : harmonic_field;
    const double *entries = v.begin();
    const std::size_t n = v.locally_owned_size();
#pragma omp simd reduction(+ : total)
    for (std::size_t i = 0; i < n; ++i)
    {
      std::uint64_t bits;
      std::memcpy(&bits, entries + i, sizeof(bits));
      total += bits + (bits >> 32U);
    }
  }
  return total;
}
} // namespace

EarlyStop::EarlyStop(Scheme &scheme, const RungeKuttaMethod &method, const double tolerance)
  : scheme(scheme)
  , method(method)
  , tolerance(tolerance)
  , last_rates(scheme.field_list().make_state())
{
  for (const NamedField &field : scheme.field_list().state())
    weights.push_back(operators::approximate_diagonal(scheme.complex.geometry, *field.space, 1, 0));
}

void EarlyStop::begin_step(const BlockVector &state, const bool may_hide_motion)
{
  // What has happened to the state between two steps is not to be corrected.
  const double has_changed =
    std::exchange(checksum, {}) != checksum_of(state, scheme.harmonic.field);
  if (dealii::Utilities::MPI::max(has_changed, scheme.complex.communicator()) > 0)
    expected = scheme.invariants(state).balance();
  negligible = may_hide_motion ? 0 : tolerance;
  correction = last_change = 0;
  ceiling = Parameters::infinity;
}

std::vector<EarlyStop::Sizes> EarlyStop::measure(const std::vector<Stage> &stages,
                                                 const BlockVector &state) const
{
  const Stage &last = stages.back();
  const std::vector<NamedField> &fields = scheme.field_list().state();
  std::vector<double> sums;
  for (unsigned int b = 0; b < fields.size(); ++b)
  {
    double change = 0, rate = 0, turn = 0;
    for (const Stage &stage : stages)
      if (const auto found = stage.squared_corrections.find(fields[b].name);
          found != stage.squared_corrections.end())
        change += found->second / static_cast<double>(stages.size());
    const double *now = last.unknowns.block(b).begin(), *before = last_rates.block(b).begin(),
                 *weight = weights[b].begin();
    const std::size_t n = weights[b].locally_owned_size();
#pragma omp simd reduction(+ : rate, turn) simdlen(16)
    for (std::size_t i = 0; i < n; ++i)
    {
      rate += weight[i] * now[i] * now[i];
      turn += weight[i] * (now[i] - before[i]) * (now[i] - before[i]);
    }
    sums.insert(
      sums.end(),
      {change,
       rate,
       last_step_size > 0 ? turn : local_dot(state.block(b), weights[b], state.block(b))});
  }
  sums = sum_over_ranks(sums, scheme.complex.communicator());

  const double dt = last.step_size;
  std::vector<Sizes> sizes;
  for (const double *sum = sums.data(); sum < sums.data() + sums.size(); sum += 3)
  {
    const double increment = dt * std::sqrt(sum[1]), other = std::sqrt(sum[2]);
    // Frequency x step is the share by which the rate has turned. A first step knows only by what
    // share it moves the field, which says nothing if that starts near zero.
    const double angle = increment == 0 ? 0
                         : last_step_size > 0
                           ? 2 * dt / (dt + last_step_size) * dt * other / increment
                           : std::min(increment, other) / std::max(increment, other);
    const double error = method.error_constant * std::pow(angle, method.order);
    sizes.push_back({dt * std::sqrt(std::abs(sum[0])),
                     increment,
                     increment * std::min(error, share_of_increment)});
  }
  return sizes;
}

bool EarlyStop::try_to_end(const std::vector<Stage> &stages,
                           const double change,
                           const Finish &finish,
                           BlockVector &state,
                           Balance &predicted)
{
  if (const double before = std::exchange(last_change, change); before > 0 && change > 0)
    contraction = change / before;
  if (change > ceiling)
    return false;
  const double error_factor =
    contraction < 1
      ? std::clamp(contraction / (1 - contraction), least_error_factor, largest_error_factor)
      : largest_error_factor;

  const std::vector<Sizes> sizes = measure(stages, state);
  std::vector<double> allowed;
  for (std::size_t b = 0; b < sizes.size(); ++b)
  {
    if (change > 0 && !(error_factor * sizes[b].change <= strictness * sizes[b].allowed) &&
        !(stages.back().relative_changes.at(scheme.field_list().state()[b].name) <= negligible))
      return false;
    // The last step's error counts too, since the pressure works on its divergence.
    allowed.push_back(sizes[b].change + sizes[b].allowed);
  }

  Balance step = finish(next = state), target = expected;
  target.add(1, step);
  // The iteration's error need not be planar, and its removal must not undo the correction.
  for (unsigned int b = 0; b < next.n_blocks(); ++b)
    take_planar_mean(next.block(b), scheme.planar);
  const double cross_helicity = target.cross_helicity;
  const auto [defect, added] = scheme.correct(next, stages.back(), target, allowed);
  if (is_audited && defect > audited_defect)
  {
    ceiling = change * audited_defect / defect;
    return false;
  }
  if (added.empty())
  {
    ceiling = tightening * change;
    strictness = std::max(tightening * strictness, least_strictness);
    return false;
  }

  for (std::size_t b = 0; b < sizes.size(); ++b)
    correction = std::max(correction, sizes[b].increment > 0 ? added[b] / sizes[b].increment : 0);
  step.cross_helicity += target.cross_helicity - cross_helicity;
  predicted.add(1, step);
  state.swap(next);
  expected = target;
  checksum = checksum_of(state, scheme.harmonic.field);
  return true;
}

void EarlyStop::end_step(const Stage &stage)
{
  for (unsigned int b = 0; b < last_rates.n_blocks(); ++b)
    last_rates.block(b) = stage.unknowns.block(b);
  last_step_size = stage.step_size;
  strictness = std::min(1., easing * strictness);
  is_audited = false;
  was_corrected = checksum.has_value();
}
} // namespace helicity_mhd
