#pragma once

#include <helicity_mhd/schemes/scheme.h>
#include <helicity_mhd/solvers/nonlinear_solver.h>

namespace helicity_mhd
{
/// A sweep's change is measured against the whole fields, which says little about a weak wave on a
/// guide field. While a step moves u or B by less than the root of the tolerance, this holds their
/// rates to that root of themselves, or to round-off if that is more.
class MovingParts
{
public:
  MovingParts(Scheme &scheme, const double tolerance)
    : scheme(scheme)
    , accuracy(std::sqrt(tolerance))
  {}

  bool are_weak() const { return weak; }

  /// Takes the sizes of the fields that a step starts from, and estimates their round-off.
  void begin_step(const BlockVector &state, const std::vector<Stage> &stages);

  /// Decides are_weak() from the solved stages.
  void judge(const std::vector<Stage> &stages);

  /// Runs @p sweep, and notes what it does to the rates.
  double watch(const std::vector<Stage> &stages, const std::function<double()> &sweep);
  NonlinearProblem::WeakChange last_change() const { return change; }

private:
  /// For the flow and for the field, in the energy norm.
  using Pair = std::array<double, 2>;

  /// Of the rates, less @p earlier ones if there are any, times the step.
  Pair norms(const std::vector<Stage> &stages, const std::vector<BlockVector> &earlier = {}) const;

  Scheme &scheme;
  const double accuracy;
  bool weak = false;
  Pair whole{}, round_off{};
  NonlinearProblem::WeakChange change;
};
} // namespace helicity_mhd
