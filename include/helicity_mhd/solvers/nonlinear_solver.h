#pragma once

#include <helicity_mhd/de_rham/vectors.h>

#include <functional>

namespace helicity_mhd
{
/// Equations for some distributed vectors, which a sweep brings closer to their solution.
struct NonlinearProblem
{
  /// The vectors whose change drives the iteration, and those that only follow them.
  std::vector<Vector *> leading, following;

  /// Reduces the error of each inner solve by the given factor. Returns the relative change.
  std::function<double(double reduction)> sweep;

  /// Overwrites its second argument with the energy's weights times a change in leading vector i.
  std::function<void(std::size_t i, Vector &, const Vector &)> apply_metric;

  /// For a part of the solution that the relative change does not see: its change in the last sweep
  /// over what is allowed, and over what round-off explains.
  struct WeakChange
  {
    double over_allowed = 0, over_round_off = 0;
  };
  std::function<WeakChange()> weak_change = [] { return WeakChange(); };

  /// After a sweep with this relative change: whether the solution will do, short of the tolerance.
  std::function<bool(double change)> will_do = [](double) { return false; };

  /// How many earlier sweeps Anderson's method mixes.
  std::size_t depth = 15;
};

class NonlinearSolver
{
public:
  virtual ~NonlinearSolver() = default;

  /// Returns the number of iterations, or throws a ConvergenceError.
  virtual unsigned int solve(const NonlinearProblem &problem) = 0;
};
} // namespace helicity_mhd
