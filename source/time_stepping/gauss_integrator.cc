#include <helicity_mhd/time_stepping/gauss_integrator.h>

#include <numeric>

namespace helicity_mhd
{
namespace
{
constexpr const char *lost[] = {
  "integrator_energy", "integrator_helicity", "integrator_cross_helicity"};
} // namespace

GaussIntegrator::GaussIntegrator(Scheme &scheme, const Parameters &parameters)
  : scheme(scheme)
  , nominal_step_size(parameters.time_stepping.step_size)
  , a{{0.5}}
  , iteration(parameters.solver)
  , moving_parts(scheme, parameters.solver.tolerance)
{
  if (parameters.time_stepping.integrator == Parameters::TimeStepping::Integrator::gauss4)
    a = {{0.25, 0.25 - std::sqrt(3.) / 6}, {0.25 + std::sqrt(3.) / 6, 0.25}};
  if (parameters.time_stepping.integrator == Parameters::TimeStepping::Integrator::backward_euler)
    a = {{1}};

  // Higher degrees hold faster modes, which need a longer memory. The auxiliary fields need little
  // where one solve finds them.
  const unsigned int depth = scheme.complex.degree == 1 ? 8 : 12;
  std::vector<unsigned int> depths(scheme.state_spaces().size() + 1, depth);
  depths.resize(depths.size() + scheme.auxiliary_spaces().size() - 1,
                scheme.solvers.box ? depth / 4 + 1 : depth);
  guesses.assign(a.size(), Extrapolation(depths));
}

std::vector<std::string> GaussIntegrator::budget_columns() const
{
  std::vector<std::string> names = scheme.budget_columns();
  if (is_damping())
    names.insert(names.end(), std::begin(lost), std::end(lost));
  return names;
}

/// The rates at the end of a step overstate an invariant's change by its quadratic part in the
/// step's increment.
Balance GaussIntegrator::damping(const BlockVector &state)
{
  BlockVector increment = zero_like(state);
  Balance loss;
  for (const double sign : {0., 1., -1.})
  {
    for (unsigned int b = 0; b < state.n_blocks(); ++b)
      combine(increment.block(b), sign * stages[0].step_size, stages[0].unknowns.block(b), 0);
    loss.add(sign == 0 ? -1 : 0.5, scheme.invariants(increment).balance());
  }
  return {
    -loss.energy,
    -loss.magnetic_helicity,
    -loss.cross_helicity,
    {{lost[0], loss.energy}, {lost[1], loss.magnetic_helicity}, {lost[2], loss.cross_helicity}}};
}

Stage GaussIntegrator::make_stage() const
{
  std::vector<const Space *> spaces = scheme.state_spaces();
  Stage stage;
  stage.values = make_block_vector(spaces);
  for (const Space *space : scheme.auxiliary_spaces())
    spaces.push_back(space);
  stage.unknowns = make_block_vector(spaces);
  return stage;
}

void GaussIntegrator::set_values(const std::size_t i, const BlockVector &state)
{
  for (unsigned int b = 0; b < state.n_blocks(); ++b)
    for (std::size_t k = 0; k < stages.size(); ++k)
    {
      Vector &value = stages[i].values.block(b);
      for_each_entry(
        value,
        [factor = stages[i].step_size * a[i][k],
         rate = stages[k].unknowns.block(b).begin(),
         from = k == 0 ? state.block(b).begin() : value.begin(),
         to = value.begin()](const std::size_t n) { to[n] = from[n] + factor * rate[n]; });
    }
}

unsigned int GaussIntegrator::solve(const BlockVector &state)
{
  FixedPointProblem problem;
  problem.depth = scheme.complex.degree == 1 ? 10 : 15;
  // On a box a sweep finds the auxiliary fields from any start, so only P need follow.
  for (Stage &stage : stages)
    for (unsigned int b = 0;
         b < (scheme.solvers.box ? state.n_blocks() + 1 : stage.unknowns.n_blocks());
         ++b)
      (b < state.n_blocks() ? problem.leading : problem.following)
        .push_back(&stage.unknowns.block(b));

  problem.sweep = [&](const double reduction) {
    const auto sweep = [&] {
      double change = 0;
      for (std::size_t i = 0; i < stages.size(); ++i)
      {
        set_values(i, state);
        change += scheme.sweep(stages[i], reduction);
      }
      return change;
    };
    return moving_parts.are_weak() ? moving_parts.watch(stages, sweep) : sweep();
  };
  problem.apply_metric = [&](const std::size_t i, Vector &result, const Vector &change) {
    scheme.apply_metric(i % state.n_blocks(), result, change);
  };
  problem.weak_change = [&] {
    return moving_parts.are_weak() ? moving_parts.last_change() : FixedPointProblem::WeakChange();
  };

  // Motion does not die within a few steps, so a run that moves well is seldom looked at.
  const bool was_weak = moving_parts.are_weak();
  if (!was_weak && n_steps++ % 16 != 0)
    return iteration.solve(problem);

  moving_parts.begin_step(state, stages);
  const unsigned int n_iterations = iteration.solve(problem);
  moving_parts.judge(stages);
  return n_iterations + (moving_parts.are_weak() && !was_weak ? iteration.solve(problem) : 0);
}

unsigned int GaussIntegrator::step(BlockVector &state,
                                   const double time,
                                   const double step_size,
                                   Balance &predicted)
{
  // Neither a first step nor one after a failure has anything to start from.
  if (last_step_size == 0)
  {
    stages.assign(a.size(), make_stage());
    n_steps = 0;
  }

  for (std::size_t i = 0; i < stages.size(); ++i)
  {
    Stage &stage = stages[i];
    if (step_size == last_step_size)
      guesses[i].advance(stage.unknowns);
    else
      guesses[i].clear();
    stage.time = time + step_size * std::accumulate(a[i].begin(), a[i].end(), 0.);
    stage.step_size = step_size;
    stage.implicit_step = step_size * a[i][i];
    stage.squared_impulse = 0;
    stage.for_flow = stage.for_field = {};
    stage.squared_sizes.reset();
    scheme.prepare(stage, state, time);
  }

  last_step_size = 0;
  const unsigned int n_iterations = solve(state);
  last_step_size = step_size;

  const double weight = step_size / static_cast<double>(stages.size());
  for (std::size_t i = 0; i < stages.size(); ++i)
  {
    set_values(i, state);
    predicted.add(weight, scheme.balance_rates(stages[i]));
  }
  if (is_damping())
    predicted.add(1, damping(state));
  for (const Stage &stage : stages)
    for (unsigned int b = 0; b < state.n_blocks(); ++b)
      combine(state.block(b), weight, stage.unknowns.block(b));
  return n_iterations;
}

Stage GaussIntegrator::solve_instant(const BlockVector &state, const double time) const
{
  Stage stage = make_stage();
  stage.time = time;
  stage.step_size = nominal_step_size;
  stage.values = state;
  scheme.prepare(stage, state, time);
  // With the values fixed, the equations are a chain of linear solves.
  for (unsigned int pass = 0; pass < (scheme.walls.closed.empty() ? 2 : 3); ++pass)
    scheme.sweep(stage, 3e-5);
  return stage;
}
} // namespace helicity_mhd
