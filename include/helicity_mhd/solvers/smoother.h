#pragma once

#include <helicity_mhd/solvers/linear_solvers.h>

namespace helicity_mhd
{
/// Turns a load into a smooth edge field: v + l^2 (curl curl v - grad div v) = load. The weak
/// divergence also holds v . n near zero on closed walls.
///
/// It is solved roughly, by CG with the diagonal. Multigrid would give another error on each number
/// of ranks, and so another path to the equilibrium.
class Smoother
{
public:
  /// v has no part along the @p tied walls.
  Smoother(LinearSolvers &solvers, const BoundarySet &tied);

  Vector apply(const Vector &load, double squared_length) const;

  /// Roughly the L2 norm of the field with this load, without what the tied walls take up.
  double norm(const Vector &load) const { return weighted_norm(load, inverse_mass); }

  /// A diagonal, which is zero along the tied walls.
  const Vector inverse_mass;

private:
  const DeRhamComplex &complex;
  const Vector inverse_node_mass;
  const Vector &mass;
  Vector laplacian;
};
} // namespace helicity_mhd
