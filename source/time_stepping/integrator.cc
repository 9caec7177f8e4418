#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/solvers/fixed_point.h>
#include <helicity_mhd/time_stepping/integrator.h>

#include <numeric>

namespace helicity_mhd
{
namespace
{
/// Motion does not die within a few steps, so a run that moves well is seldom looked at.
constexpr unsigned int steps_between_looks = 16;
/// With the values fixed, the equations are a chain of up to three linear solves. Each pass gains
/// nearly what single precision allows.
constexpr unsigned int passes_for_an_instant = 3;
constexpr double reduction_for_an_instant = 3e-5;
/// In crossings of the distance between nodes. A shorter step that sweeps cannot solve has some
/// other fault.
constexpr double shortest_for_newton = 20;

/// A liquid metal's field can fall by many decades in a step. Once its energy is down to this
/// share, old factors would turn the flow's round-off into a field.
constexpr double stale_share = 1e-4;
} // namespace

Integrator::Integrator(Scheme &scheme, const Parameters &parameters)
  : scheme(scheme)
  , parameters(parameters.solver)
  , nominal_step_size(parameters.time_stepping.step_size)
  , method(make_method(parameters.time_stepping))
  , solver(std::make_unique<FixedPointIteration>(parameters.solver))
  , moving_parts(scheme, parameters.solver.tolerance)
{
  // A model without time has no error of a step to go by.
  if (parameters.solver.accuracy == Parameters::Solver::Accuracy::discretization &&
      parameters.flow() != Flow::none && !parameters.is_steady())
    early_stop.emplace(scheme, *method, parameters.solver.tolerance);

  // Higher degrees hold faster modes, which need a longer memory. Rough steps would fill it with
  // noise.
  const unsigned int depth = early_stop ? 6 : scheme.complex.degree == 1 ? 8 : 12;
  std::vector<unsigned int> depths;
  for (const NamedField &field : scheme.field_list().unknowns())
    depths.push_back(field.is_found_at_once ? depth / 4 + 1 : depth);
  guesses.assign(method->a.size(), Extrapolation(depths));
}

std::vector<std::string> Integrator::budget_columns() const
{
  std::vector<std::string> names = scheme.budget_columns();
  for (const std::string &name : method->budget_columns())
    names.push_back(name);
  return names;
}

Stage Integrator::make_stage() const
{
  Stage stage;
  stage.values = scheme.field_list().make_state();
  stage.unknowns = scheme.field_list().make_unknowns();
  return stage;
}

void Integrator::set_values(const std::size_t i, const BlockVector &state)
{
  for (unsigned int b = 0; b < state.n_blocks(); ++b)
    for (std::size_t k = 0; k < stages.size(); ++k)
    {
      Vector &value = stages[i].values.block(b);
      for_each_entry(
        value,
        [factor = stages[i].step_size * method->a[i][k],
         rate = stages[k].unknowns.block(b).begin(),
         from = k == 0 ? state.block(b).begin() : value.begin(),
         to = value.begin()](const std::size_t n) { to[n] = from[n] + factor * rate[n]; });
    }
}

NonlinearProblem Integrator::pose(const BlockVector &state)
{
  const std::vector<NamedField> &fields = scheme.field_list().unknowns();
  NonlinearProblem problem;
  problem.depth = scheme.complex.degree == 1 ? 10 : 15;
  for (Stage &stage : stages)
    for (unsigned int b = 0; b < fields.size(); ++b)
      if (!fields[b].is_found_at_once)
        (b < state.n_blocks() ? problem.leading : problem.following)
          .push_back(&stage.unknowns.block(b));

  problem.sweep = [this, &state](const double reduction) {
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
  problem.apply_metric = [&fields,
                          &state](const std::size_t i, Vector &result, const Vector &change) {
    fields[i % state.n_blocks()].metric(result, change);
  };
  problem.weak_change = [this] {
    return moving_parts.are_weak() ? moving_parts.last_change() : NonlinearProblem::WeakChange();
  };
  return problem;
}

/// The constraint on u removes the divergence that a rough step has left, and the pressure works on
/// that. Held at the stages and not at the step's end, it keeps the laws without a correction.
void Integrator::constrain_the_stages()
{
  for (std::size_t i = 0; i < stages.size() && !scheme.problem.is_compressible; ++i)
    combine(stages[i].constraint, method->unit_rates[i], stages[i].constraint, 0);
}

unsigned int Integrator::sweep(BlockVector &state, Balance &predicted)
{
  const bool was_weak = moving_parts.are_weak(),
             looks = was_weak || n_steps++ % steps_between_looks == 0;
  const bool needs_correction = early_stop && !early_stop->expects_no_correction();
  if (early_stop)
    early_stop->begin_step(state, looks && !was_weak);
  if (early_stop && !needs_correction)
    constrain_the_stages();
  if (looks)
    moving_parts.begin_step(state, stages);

  bool has_ended = false;
  NonlinearProblem problem = pose(state);
  problem.will_do = [&](const double change) {
    const auto finish_copy = [this](BlockVector &copy) { return finish(copy); };
    return has_ended =
             early_stop && early_stop->try_to_end(stages, change, finish_copy, state, predicted);
  };
  unsigned int n_iterations = solver->solve(problem);
  if (looks)
    moving_parts.judge(stages);
  if (moving_parts.are_weak() && !was_weak && !has_ended)
    n_iterations += solver->solve(problem);

  if (early_stop && !has_ended && !problem.will_do(0) && needs_correction)
  {
    constrain_the_stages();
    n_iterations += solver->solve(pose(state));
  }
  if (!has_ended)
    predicted.add(1, finish(state));
  if (early_stop)
    early_stop->end_step(stages.back());
  return n_iterations;
}

Balance Integrator::finish(BlockVector &state)
{
  const double weight = stages[0].step_size / static_cast<double>(stages.size());
  Balance change = method->own_change(scheme, stages);
  for (std::size_t i = 0; i < stages.size(); ++i)
  {
    set_values(i, state);
    change.add(weight, scheme.balance_rates(stages[i]));
  }
  for (const Stage &stage : stages)
    for (unsigned int b = 0; b < state.n_blocks(); ++b)
      combine(state.block(b), weight, stage.unknowns.block(b));
  return change;
}

unsigned int Integrator::solve_by_newton(BlockVector &state, Balance &predicted)
{
  const auto set_all_values = [this] {
    for (std::size_t i = 0; i < stages.size(); ++i)
    {
      set_values(i, start);
      for (auto &[name, increment] : stages[i].increments)
        for (std::size_t k = 0; k < stages.size(); ++k)
          combine(increment,
                  stages[i].step_size * method->a[i][k],
                  stages[k].unknowns.block(name),
                  k > 0);
    }
  };
  // A quasi-static field has no inertia, so its last change is no guess for the next.
  for (const NamedField &field : scheme.field_list().unknowns())
    for (std::size_t i = 0; i < stages.size() && !field.part_of.empty(); ++i)
      combine(stages[i].unknowns.block(field.part_of), -1, stages[i].unknowns.block(field.name));
  start = state;
  set_all_values();
  for (Stage &stage : stages)
    scheme.anchor(stage);
  // The Jacobian needs H, which a first step has no guess for.
  for (std::size_t i = 0; i < stages.size() && n_steps == 0; ++i)
    scheme.find_projections(stages[i]);
  ++n_steps;
  constrain_the_stages();

  if (const double energy = scheme.invariants(state).magnetic_energy;
      !newton || energy < stale_share * energy_of_newton)
  {
    newton.emplace(StageEquations(scheme, stages, set_all_values), parameters);
    energy_of_newton = energy;
  }
  const unsigned int n_iterations = newton->solve();
  predicted.add(1, finish(state));
  if (early_stop)
    early_stop->correction = 0;
  holds_the_instant = method->a.back() == std::vector{1.};
  return n_iterations;
}

bool Integrator::may_take_newton(const BlockVector &state, const double step_size) const
{
  return !scheme.yardsticks(stages[0]).empty() &&
         step_size * scheme.crossing_rate(state) > shortest_for_newton;
}

unsigned int
Integrator::step(BlockVector &state, const double time, const double step_size, Balance &predicted)
{
  begin(state, time, step_size);
  unsigned int n_iterations = 0;
  if (scheme.is_quasi_static() || step_size >= newton_from)
    n_iterations = solve_by_newton(state, predicted);
  else
    try
    {
      n_iterations = sweep(state, predicted);
    }
    catch (const ConvergenceError &of_sweeps)
    {
      if (!may_take_newton(state, step_size))
        throw;
      begin(state, time, step_size);
      try
      {
        n_iterations = solve_by_newton(state, predicted);
      }
      catch (const CollectiveError &of_newton)
      {
        throw ConvergenceError(std::string(of_sweeps.what()) + ". " + of_newton.what());
      }
      newton_from = step_size;
    }
  last_step_size = step_size;
  return n_iterations;
}

void Integrator::adopt(const Stage &stage)
{
  stages = {stage};
  last_step_size = stage.step_size;
  holds_the_instant = true;
}

void Integrator::begin(const BlockVector &state, const double time, const double step_size)
{
  const std::vector<std::vector<double>> &a = method->a;
  // Neither a first step nor one after a failure has anything to start from.
  if (last_step_size == 0)
  {
    stages.assign(a.size(), make_stage());
    n_steps = 0;
  }

  for (std::size_t i = 0; i < stages.size(); ++i)
  {
    Stage &stage = stages[i];
    // Newton's method leaves alone what does not matter, and extrapolation would let that grow.
    if (step_size == last_step_size && !scheme.is_quasi_static() && step_size < newton_from)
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
  holds_the_instant = false;
}

Stage Integrator::solve_instant(const BlockVector &state, const double time) const
{
  if (holds_the_instant && last_stage())
    return *last_stage();
  Stage stage = make_stage();
  stage.time = time;
  stage.step_size = nominal_step_size;
  for (unsigned int b = 0; b < state.n_blocks(); ++b)
    stage.values.block(b) = state.block(b);
  scheme.prepare(stage, state, time);
  for (unsigned int pass = 0; pass < passes_for_an_instant; ++pass)
    scheme.sweep(stage, reduction_for_an_instant);
  return stage;
}
} // namespace helicity_mhd
