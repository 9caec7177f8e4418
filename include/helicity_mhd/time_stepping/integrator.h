#pragma once

#include <helicity_mhd/newton/newton.h>
#include <helicity_mhd/solvers/extrapolation.h>
#include <helicity_mhd/time_stepping/early_stop.h>
#include <helicity_mhd/time_stepping/moving_parts.h>

namespace helicity_mhd
{
/// Poses the equations of a step's stages, and hands them to a NonlinearSolver. It knows of the
/// scheme only its fields and its equations.
class Integrator
{
public:
  Integrator(Scheme &scheme, const Parameters &parameters);

  /// Advances @p state and adds the change that the balance laws predict to @p predicted. Returns
  /// the number of iterations, or throws a ConvergenceError and changes neither.
  unsigned int step(BlockVector &state, double time, double step_size, Balance &predicted);

  /// The next step starts from no guess, as the first one does.
  void forget() { last_step_size = 0; }

  /// Those of the scheme, and of what the method itself removes.
  std::vector<std::string> budget_columns() const;

  /// Only with Solver/Accuracy = discretization.
  std::optional<EarlyStop> early_stop;

  /// The last stage of the last step, or null.
  const Stage *last_stage() const { return last_step_size > 0 ? &stages.back() : nullptr; }

  /// Solves for the rates and auxiliary fields of @p state itself, for output.
  Stage solve_instant(const BlockVector &state, double time) const;

  /// For a model that solves its stages itself. The output then takes this one for the state's.
  void adopt(const Stage &stage);

private:
  Stage make_stage() const;
  NonlinearProblem pose(const BlockVector &state);
  void constrain_the_stages();
  /// All three advance the state. The second takes the stages as they are, and returns the
  /// predicted change.
  unsigned int sweep(BlockVector &state, Balance &predicted);
  Balance finish(BlockVector &state);
  unsigned int solve_by_newton(BlockVector &state, Balance &predicted);
  void begin(const BlockVector &state, double time, double step_size);
  bool may_take_newton(const BlockVector &state, double step_size) const;
  void set_values(std::size_t i, const BlockVector &state);

  Scheme &scheme;
  const Parameters::Solver parameters;
  const double nominal_step_size;
  const std::unique_ptr<const RungeKuttaMethod> method;
  std::vector<Stage> stages;
  std::vector<Extrapolation> guesses;
  const std::unique_ptr<NonlinearSolver> solver;
  MovingParts moving_parts;
  unsigned int n_steps = 0;
  double last_step_size = 0;
  /// Whether the last stage is known better than solve_instant() could find it.
  bool holds_the_instant = false;

  /// It is made for the first step that sweeps cannot solve, and then takes all that are as long.
  std::optional<Newton> newton;
  double newton_from = Parameters::infinity, energy_of_newton = 0;
  BlockVector start;
};

/// Its name in earlier releases.
using GaussIntegrator = Integrator;
} // namespace helicity_mhd
