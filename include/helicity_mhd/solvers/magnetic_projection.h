#pragma once

#include <helicity_mhd/mesh/walls.h>
#include <helicity_mhd/solvers/subspace.h>

namespace helicity_mhd
{
/// Tolerances of the Coulomb gauge.
namespace gauge
{
/// Enough to keep the gradient in A from growing.
constexpr double rough = 1e-4;
/// For an A that is shown or stored. B does not depend on it.
constexpr double for_output = 1e-10;
/// Where the helicity depends on the gauge: what the iteration can reach on fine meshes.
constexpr double for_helicity = 1e-11;
} // namespace gauge

/// The part of B that has no vector potential and never changes in a step:
///
///     B_harmonic = sum of fluxes[k] x (flux loop k) + C potential.
///
/// The loops live on the coarse mesh, so no change of mesh can alter the net flux. Where B crosses
/// closed walls, this is the potential field with the same flux through them.
struct HarmonicField
{
  /// Without net flux or flux through a wall, these and both vectors are empty.
  std::vector<double> fluxes;
  Vector potential;
  Vector field;
};

/// B_harmonic + C A
Vector magnetic_field(const DeRhamComplex &complex, const HarmonicField &harmonic, const Vector &A);

/// The L2 projection onto the exactly divergence-free face fields, B = B_harmonic + C A, and the
/// gauge of A. All vectors are of the whole complex, though A has no trace on conducting walls.
class MagneticProjection
{
public:
  explicit MagneticProjection(LinearSolvers &solvers, const Walls &walls = {});

  /// The spaces of A and E: V0 of doc/walls.md.
  Subspace interior;

  /// Projects the field with the given face load, starting from @p A. That ends in the Coulomb
  /// gauge and orthogonal to the harmonic fields. B gets the face field @p wall_flux on the
  /// conducting walls, or zero if that is empty.
  HarmonicField project(const Vector &load, Vector &A, const Vector &wall_flux = {});

  /// Fills in the field from the fluxes and the potential.
  HarmonicField harmonic_field(const std::vector<double> &fluxes, const Vector &potential) const;

  /// Gives @p harmonic the @p wall_flux, and makes it a potential field again.
  void set_wall_flux(HarmonicField &harmonic, const Vector &wall_flux);

  /// Moves the trace of @p A on conducting walls into @p harmonic, which leaves B as it is.
  void move_trace(Vector &A, HarmonicField &harmonic);

  /// LinearSolvers::solve_curl_curl() and remove_gradient() for a potential.
  void add_curl_projection(Vector &A, const Vector &face_load, double tolerance, double size);
  void remove_gradient(Vector &A, double tolerance);

  /// Some fields without curl may be added to A: constants where there are no conducting walls, or
  /// a voltage between two. That leaves B alone but not the helicity. These read and set A's share
  /// of them. Missing values are zero.
  std::vector<double> circulations(const Vector &A) const;
  void set_circulations(Vector &A, std::vector<double> values = {}) const;

private:
  void find_basis();
  /// Adds the potential without trace that makes @p field orthogonal to all such curls.
  void relax(Vector &potential, const Vector &field, double tolerance, double size);
  std::vector<double> pairings(const Vector &A, const std::vector<Vector> &fields) const;
  void
  add_constant(Vector &A, const std::vector<double> &from, const std::vector<double> &to) const;

  LinearSolvers &solvers;
  const DeRhamComplex &complex;
  /// The first n_free of them cross no conducting wall.
  std::vector<Vector> loops;
  std::size_t n_free = 0;
  /// Loop k plus the curl of potentials[k] is harmonics[k].
  std::vector<Vector> potentials, harmonics;
  /// But for the periodic box: the fields of circulations(), orthonormal, and their loads.
  std::vector<Vector> gauge_fields, gauge_loads;
};
} // namespace helicity_mhd
