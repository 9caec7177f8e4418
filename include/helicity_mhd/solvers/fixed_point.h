#pragma once

#include <helicity_mhd/de_rham/vectors.h>
#include <helicity_mhd/parameters/parameters.h>

#include <functional>

namespace helicity_mhd
{
/// An iteration x <- sweep(x) on distributed vectors.
struct FixedPointProblem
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
  std::function<WeakChange()> weak_change{};

  /// How many earlier sweeps Anderson's method mixes.
  std::size_t depth = 15;
};

/// The outer iteration. While plain sweeps with rough inner solves contract quickly, nothing is
/// cheaper. Once they do not, it turns on Anderson acceleration.
/// (KINSOL cannot be switched on halfway, nor mix vectors that its norm does not see.)
class FixedPointIteration
{
public:
  explicit FixedPointIteration(const Parameters::Solver &parameters)
    : parameters(parameters)
  {}

  /// Returns the number of sweeps, or throws a ConvergenceError.
  unsigned int solve(const FixedPointProblem &problem);

private:
  const Parameters::Solver parameters;
  bool start_accelerated = false;
};
} // namespace helicity_mhd
