#pragma once

#include <helicity_mhd/solvers/compact_vector.h>
#include <helicity_mhd/solvers/nonlinear_solver.h>

#include <deque>

namespace helicity_mhd
{
/// Replaces each sweep's result by the mix of the last ones whose change is smallest. Only
/// differences are remembered, so single precision does.
class Anderson
{
public:
  explicit Anderson(const NonlinearProblem &problem);

  /// As NonlinearProblem::sweep.
  double sweep(double reduction);
  void mix();

private:
  struct Entry
  {
    /// What its sweep did to the leading vectors.
    std::vector<CompactVector> change;
    /// Of that with its own and the older ones.
    std::vector<double> products;
    /// The next sweep's result less its own, for all vectors.
    std::vector<CompactVector> advance;
  };

  double product(std::size_t k, std::size_t l) const;

  const NonlinearProblem &problem;
  std::vector<Vector *> all;
  /// The newest comes first.
  std::deque<Entry> history;
  std::vector<Vector> last_result, change;
};
} // namespace helicity_mhd
