#pragma once

#include <helicity_mhd/comparison/uniform_cell.h>
#include <helicity_mhd/de_rham/field.h>
#include <helicity_mhd/solvers/krylov.h>

#include <map>

namespace helicity_mhd
{
/// For each component.
using VelocityValues = std::vector<CellValues>;

/// The Q2/Q1 pair on a uniform box: u vanishes on the walls, and P has zero mean. A velocity is the
/// first three blocks of a vector. M is its mass matrix, L its Laplacian and D its divergence.
class TaylorHood
{
public:
  TaylorHood(const Mesh &mesh, const Parameters::Mesh &box);

  const Space velocity, pressure;
  /// Of each cell.
  const Point sides;

  Field field(const BlockVector &u) const { return {velocity, u.block(0), u.block(1), u.block(2)}; }

  /// Loads on the cells: none, that of @p integrand in the present cell, and their sum, which is
  /// followed by a zero pressure block.
  VelocityValues zero_values() const
  {
    return {3, CellValues(velocity.n_cells * velocity.basis.size)};
  }
  void integrate(PointEvaluator &points, std::vector<Point> integrand, VelocityValues &loads) const;
  BlockVector assemble(const VelocityValues &loads) const;

  /// (alpha M + beta L) on one component, and u . (alpha M + beta L) u on all three.
  Vector apply(double alpha, double beta, const Vector &component) const;
  double squared_norm(double alpha, double beta, const BlockVector &u) const;

  /// D u, and the L2 norm of that by the lumped mass matrix.
  Vector divergence(const BlockVector &u) const;
  double divergence_norm(const BlockVector &u) const;

  /// The four blocks (M + tau L) u - D^T P and -D u.
  void vmult(double tau, BlockVector &result, const BlockVector &u, const Vector &P) const;

  /// Inverts vmult() by MINRES from a zero guess. The fourth block of the result is P.
  BlockVector solve(double tau, const BlockVector &rhs, double reduction);

  /// No equation sees a constant in P, so extrapolation could let it grow.
  void remove_mean(Vector &P) const;

  /// Roughly the squared L2 norm of the field with this load.
  double squared_load_norm(const BlockVector &load) const;

private:
  const Operator &velocity_preconditioner(double tau);
  void precondition_pressure(double tau, Vector &result, const Vector &load);

  const DenseCellMatrix mass, laplacian, inverse_mass;
  std::vector<DenseCellMatrix> derivatives, derivatives_transposed;
  /// The constant 1 in the pressure space, its load, and an inverse diagonal for each space.
  Vector one, lumped_mass, inverse_lumped_mass, inverse_diagonal;
  const double volume;

  /// Enough for the Lanczos method to find the smoothest mode.
  const unsigned int n_lanczos_steps;
  std::map<long, Operator> velocity_preconditioners;
  Operator inverse_pressure_mass, inverse_pressure_laplacian;
};
} // namespace helicity_mhd
