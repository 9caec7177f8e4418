#include <helicity_mhd/time_stepping/moving_parts.h>

namespace helicity_mhd
{
void MovingParts::begin_step(const BlockVector &state, const std::vector<Stage> &stages)
{
  const Invariants now = scheme.invariants(state);
  const double dt = stages[0].step_size, squared_k = scheme.complex.geometry.squared_grid_number();
  const double flow = std::sqrt(2 * now.kinetic_energy), field = std::sqrt(2 * now.magnetic_energy),
               impulse = std::sqrt(stages[0].squared_impulse);
  whole = {{flow + field + impulse, field}};

  // The rates are differences of the fields, so a step takes up about this share of their
  // round-off.
  const double activity =
    dt * scheme.crossing_rate(state) +
    std::min(1., dt * std::max(scheme.viscosity, scheme.resistivity) * squared_k);
  const double in_field = field + std::sqrt(scheme.coupling * squared_k) * now.potential_norm;
  constexpr double epsilon = 4 * std::numeric_limits<double>::epsilon();
  round_off = {{epsilon * (activity * (flow + in_field) + impulse),
                epsilon * activity * (1 + activity) * in_field}};
}

MovingParts::Pair MovingParts::norms(const std::vector<Stage> &stages,
                                     const std::vector<BlockVector> &earlier) const
{
  Pair squares{};
  for (std::size_t i = 0; i < stages.size(); ++i)
  {
    BlockVector rates = stages[i].rates();
    if (!earlier.empty())
      rates -= earlier[i];
    const std::vector<double> products = scheme.field_list().products(rates, rates);
    for (const std::size_t part : {FieldList::flow, FieldList::magnetic})
      squares[part] += products[part] / static_cast<double>(stages.size());
  }
  for (double &value : squares)
    value = stages[0].step_size * std::sqrt(std::abs(value));
  return squares;
}

void MovingParts::judge(const std::vector<Stage> &stages)
{
  const Pair moved = norms(stages);
  weak =
    (moved[0] < accuracy * whole[0] && !scheme.is_flow_given()) || moved[1] < accuracy * whole[1];
}

double MovingParts::watch(const std::vector<Stage> &stages, const std::function<double()> &sweep)
{
  std::vector<BlockVector> earlier(stages.size());
  std::transform(stages.begin(), stages.end(), earlier.begin(), std::mem_fn(&Stage::rates));
  const double relative_change = sweep();

  const Pair moved = norms(stages), changed = norms(stages, earlier);
  change = {};
  for (std::size_t f = 0; f < 2; ++f)
    if (const double allowed = accuracy * moved[f] + round_off[f];
        whole[f] > 0 && changed[f] > allowed)
    {
      change.over_allowed = std::max(change.over_allowed, changed[f] / allowed);
      change.over_round_off = std::max(change.over_round_off, changed[f] / round_off[f]);
    }
  return relative_change;
}
} // namespace helicity_mhd
