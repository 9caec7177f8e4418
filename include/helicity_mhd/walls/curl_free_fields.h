#pragma once

#include <helicity_mhd/walls/current_mass.h>

namespace helicity_mhd
{
/// The fields without curl in an edge space: the gradients, and a few harmonic fields, such as a
/// uniform one along a periodic direction. The electric field of a steady state is one of them.
class CurlFreeFields
{
public:
  /// All vectors are of the edge space of @p solvers. Collective.
  CurlFreeFields(LinearSolvers &solvers, const CurrentMass &mass);

  /// The one whose load has the same products with all of them as @p load.
  Vector solve(const Vector &load, double reduction) const;
  Vector load_of(const Vector &field) const;

  /// Whether the load of a sheet current on the walls has a part in them, beyond the error of its
  /// quadrature. Then some of that current passes through the fluid.
  bool is_crossed_by(const Vector &load) const;

private:
  LinearSolvers &solvers;
  const CurrentMass &mass;
  const Vector weights;
  /// They are orthonormal, and orthogonal to the gradients.
  std::vector<Vector> harmonic;
};
} // namespace helicity_mhd
