#pragma once

#include <helicity_mhd/solvers/linear_solvers.h>

namespace helicity_mhd
{
/// A rough inverse of M0 + tau G^T M1 G on the nodes of a complex, whose mass matrix is M0. It is a
/// linear map, so it can precondition.
class DiffusionInverse
{
public:
  explicit DiffusionInverse(LinearSolvers &solvers);

  /// It leaves about @p reduction of the error. Collective.
  Vector apply(double tau, double reduction, const Vector &rhs);

private:
  struct Preconditioner
  {
    double tau;
    Operator apply;
    Spectrum spectrum;
  };
  const Preconditioner &preconditioner(double tau);
  Operator matrix(double tau) const;
  Operator cell_inverses() const;
  Operator multigrid(double tau) const;

  LinearSolvers &solvers;
  const DeRhamComplex &complex;
  const Vector inverse_diagonal;
  std::vector<Preconditioner> recent;
};
} // namespace helicity_mhd
