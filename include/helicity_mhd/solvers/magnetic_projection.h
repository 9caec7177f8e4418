#pragma once

#include <helicity_mhd/solvers/linear_solvers.h>

namespace helicity_mhd
{
/// The part of B that has no vector potential and never changes in a step:
///
///     B_harmonic = sum of fluxes[k] x (flux loop k) + C potential.
///
/// The loops live on the coarse mesh, so no change of mesh can alter the net flux.
struct HarmonicField
{
  /// Empty where there is no net flux, and so are both vectors.
  std::vector<double> fluxes;
  Vector potential;
  Vector field;
};

/// B_harmonic + C A
Vector magnetic_field(const DeRhamComplex &complex, const HarmonicField &harmonic, const Vector &A);

/// The L2 projection onto the exactly divergence-free face fields, B = B_harmonic + C A.
class MagneticProjection
{
public:
  explicit MagneticProjection(LinearSolvers &solvers);

  /// Projects the field with the given face load, starting from @p A. That ends in the Coulomb
  /// gauge and orthogonal to the harmonic fields.
  HarmonicField project(const Vector &load, Vector &A);

  /// Fills in the field from the fluxes and the potential.
  HarmonicField harmonic_field(const std::vector<double> &fluxes, const Vector &potential) const;

  /// Without walls, a constant may be added to A. That leaves B alone but not the helicity. These
  /// read and set A's pairing with the three loops; elsewhere the list is empty.
  std::vector<double> circulations(const Vector &A) const;
  void set_circulations(Vector &A, const std::vector<double> &values) const;

private:
  void find_basis();
  std::vector<double> pairings(const Vector &A, const std::vector<Vector> &fields) const;
  void
  add_constant(Vector &A, const std::vector<double> &from, const std::vector<double> &to) const;

  LinearSolvers &solvers;
  const DeRhamComplex &complex;
  std::vector<Vector> loops;
  /// Loop k plus the curl of potentials[k] is harmonics[k].
  std::vector<Vector> potentials, harmonics;
};
} // namespace helicity_mhd
