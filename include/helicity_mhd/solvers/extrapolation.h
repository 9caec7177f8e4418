#pragma once

#include <helicity_mhd/solvers/compact_vector.h>

namespace helicity_mhd
{
/// Guesses the next of a sequence of solutions at equal steps from its backward differences.
///
/// Their weights are those that would have predicted the latest solution best. For smooth data
/// that is polynomial extrapolation of high order; unlike that, it also copes with the solver's
/// noise and with the stiff modes that the midpoint rule flips from step to step.
class Extrapolation
{
public:
  /// Of the @p depth differences, all but the first two are small enough for single precision.
  explicit Extrapolation(const unsigned int depth)
    : depth(depth)
  {}

  /// Takes the solution in @p x and leaves the guess for the next one there.
  void advance(BlockVector &x);

  void clear()
  {
    low.clear();
    high.clear();
  }

private:
  std::vector<double> fit_weights(const BlockVector &x) const;

  unsigned int depth;
  std::vector<BlockVector> low;
  std::vector<std::vector<CompactVector>> high;
};
} // namespace helicity_mhd
