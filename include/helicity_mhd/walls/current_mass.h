#pragma once

#include <helicity_mhd/mesh/walls.h>
#include <helicity_mhd/operators/boundary_faces.h>
#include <helicity_mhd/solvers/linear_solvers.h>

namespace helicity_mhd
{
/// The mass matrix of j and of dA/dt: M1 + c_w M_wall. A thin wall with the conductance ratio c_w
/// carries the sheet current c_w j_t, and M_wall is its tangential mass matrix. The vectors may be
/// of any edge space.
class CurrentMass
{
public:
  CurrentMass(const DeRhamComplex &complex, const Walls &walls);

  bool has_thin_walls() const { return !conductance.empty(); }
  double largest_conductance() const;

  /// Adds @p factor times the matrix, or only its part c_w M_wall, times @p field.
  void add(double factor, Vector &load, const Vector &field) const;
  void add_of_walls(double factor, Vector &load, const Vector &field) const;

  /// Those of the @p solvers, with this matrix in the place of M1. If given, @p add_more adds a
  /// further symmetric part of the system's matrix.
  void improve(LinearSolvers &solvers,
               EdgeSystem &system,
               double reduction,
               const Operator &add_more = {}) const;
  Vector project(LinearSolvers &solvers, const Vector &load, Vector guess) const;

private:
  const std::map<unsigned int, double> conductance;
  const BoundaryFaces faces;
  mutable std::map<const Space *, Vector> inverse_diagonals;
};
} // namespace helicity_mhd
