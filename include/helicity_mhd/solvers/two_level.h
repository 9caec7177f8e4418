#pragma once

#include <helicity_mhd/de_rham/complex.h>
#include <helicity_mhd/solvers/krylov.h>

namespace helicity_mhd
{
/// A symmetric multigrid cycle between a higher degree and degree 1, for nodes or edges, with
/// Chebyshev-Jacobi smoothing. Only degree 1 is ever assembled.
class TwoLevelCycle
{
public:
  TwoLevelCycle(const DeRhamComplex &complex,
                Form form,
                Operator matrix,
                const Vector &diagonal,
                Operator coarse_solver);

  void vmult(Vector &x, const Vector &rhs);

private:
  void smooth(Vector &x, const Vector &rhs, bool from_zero);

  const DeRhamComplex &complex;
  const Form form;
  const Operator matrix, coarse_solver;
  const Vector inverse_diagonal;
  Spectrum smoothed;
  Vector product, step, coarse_rhs, coarse_x;
};
} // namespace helicity_mhd
