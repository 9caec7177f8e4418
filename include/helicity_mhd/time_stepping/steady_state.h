#pragma once

#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// Tells when the fields are within a given share of their limits. What is left of each equation's
/// balance is its rate, and that rate times the slowest time of relaxation bounds the distance.
struct SteadyState
{
  /// A moment of rest, as at the turn of a wave, is no steady state.
  static constexpr double steps_needed = 5;

  /// Takes the @p state after a step, its last @p stage, and the rates in the step before, if
  /// known.
  void observe(Scheme &scheme,
               const BlockVector &state,
               const Stage &stage,
               const BlockVector &earlier_rates,
               double tolerance);

  bool is_reached() const { return n_steady_steps >= steps_needed; }

  /// Of each part of the FieldList, in its metric. The magnetic part is curl A.
  std::vector<double> largest{0, 0};
  double n_steady_steps = 0;
  /// The last estimate, as a share of those.
  double distance = Parameters::infinity;
};
} // namespace helicity_mhd
