#pragma once

#include <helicity_mhd/schemes/scheme.h>
#include <helicity_mhd/solvers/extrapolation.h>
#include <helicity_mhd/time_stepping/moving_parts.h>

namespace helicity_mhd
{
/// The Gauss methods, which keep all quadratic invariants: one stage is the midpoint rule, and two
/// are of fourth order. Backward Euler is here too: it has one stage, at the end of the step.
class GaussIntegrator
{
public:
  GaussIntegrator(Scheme &scheme, const Parameters &parameters);

  /// Advances @p state and adds the change that the balance laws predict to @p predicted. Returns
  /// the number of iterations, or throws a ConvergenceError and changes neither.
  unsigned int step(BlockVector &state, double time, double step_size, Balance &predicted);

  /// The next step starts from no guess, as the first one does.
  void forget() { last_step_size = 0; }

  /// Those of the scheme, and of what the method itself removes.
  std::vector<std::string> budget_columns() const;

  /// The last stage of the last step, or null.
  const Stage *last_stage() const { return last_step_size > 0 ? &stages.back() : nullptr; }

  /// Solves for the rates and auxiliary fields of @p state itself, for output.
  Stage solve_instant(const BlockVector &state, double time) const;

private:
  Stage make_stage() const;
  unsigned int solve(const BlockVector &state);
  bool is_damping() const { return a[0][0] == 1; }
  Balance damping(const BlockVector &state);
  void set_values(std::size_t i, const BlockVector &state);

  Scheme &scheme;
  const double nominal_step_size;
  /// The Butcher tableau. The weights are equal.
  std::vector<std::vector<double>> a;
  std::vector<Stage> stages;
  std::vector<Extrapolation> guesses;
  FixedPointIteration iteration;
  MovingParts moving_parts;
  unsigned int n_steps = 0;
  double last_step_size = 0;
};
} // namespace helicity_mhd
