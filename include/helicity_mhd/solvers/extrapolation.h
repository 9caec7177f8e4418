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
  /// Keeps so many differences of each block.
  explicit Extrapolation(const std::vector<unsigned int> &depths);

  /// Takes the solution in @p x and leaves the guess for the next one there.
  void advance(BlockVector &x);

  void clear();

private:
  /// All but the first two differences are small enough for single precision.
  struct History
  {
    std::size_t depth = 0;
    std::vector<Vector> low;
    std::vector<CompactVector> high;

    std::size_t size() const { return low.size() + high.size(); }
    /// Of the old differences and the highest new one, on a sample of the rank's entries.
    void append_products(const Vector &x, std::vector<double> &products) const;
    std::vector<double> fit_weights(const double *products) const;
    void advance(Vector &x, const std::vector<double> &weights);
  };

  std::vector<History> histories;
};
} // namespace helicity_mhd
