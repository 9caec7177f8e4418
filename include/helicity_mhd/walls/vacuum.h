#pragma once

// Behind a sphere of radius R the field is the potential one with the same B . n. With orthonormal
// real harmonics Y_lm, and b_lm = (integral of B . n Y_lm) / R, its squared norm is
//
//   B^T N B = sum of R / (l + 1) b_lm^2   outside,       sum of R / l b_lm^2   inside.
//
// The load of j becomes C^T (M2 + N) B, so that the energy with this part obeys its law exactly.
#include <helicity_mhd/mesh/walls.h>
#include <helicity_mhd/schemes/balance.h>
#include <helicity_mhd/schemes/stage.h>
#include <helicity_mhd/walls/wall_data.h>

namespace helicity_mhd
{
/// Without vacuum walls there are no moments, and it does nothing. All of it is collective.
class Vacuum
{
public:
  Vacuum(const DeRhamComplex &complex, const Walls &walls);

  /// Of the tables for one sphere, between all ranks.
  static double bytes(unsigned int degree_of_elements, unsigned int refinements);

  bool is_absent() const { return spheres.empty(); }

  /// The b_lm of all spheres, for the field @p B + C @p A. Either may be empty.
  using Moments = std::vector<double>;
  Moments moments(const Vector &A, const Vector &B) const;
  Moments moments(const Case::VectorFunction &B, double time) const;

  /// a^T N b
  double product(const Moments &a, const Moments &b) const;

  /// Adds @p factor C^T N @p b to @p load.
  void add_current(double factor, Vector &load, Moments b) const;

  /// Sets Stage::exterior_current for the field @p B + C @p A.
  void set_current(const Stage &stage, const Vector &A, const Vector &B) const;

  /// Whether sweeps that leave N out of the matrix M1 + tau C^T M2 C would converge slowly.
  bool is_stiff(double tau) const;

  /// The energy behind the walls, and the spectrum and the dipole of the outer field.
  void add_columns(const Moments &b, double coupling, Columns &row) const;

private:
  /// The highest l, and the number of harmonics from l = 1 to that.
  const int degree;
  const std::size_t n_modes;

  /// By boundary id: the sphere, and where its moments begin.
  std::map<unsigned int, std::pair<Shape::Sphere, std::size_t>> spheres;
  /// The diagonal of N.
  std::vector<double> weights;

  const BoundaryFaces faces;
  /// For each face of the unit cube, the coefficients of a face field on it.
  std::array<std::vector<unsigned int>, 6> coefficients;
  /// For each batch: by lane and by such a coefficient, what it adds to the moments.
  std::vector<std::vector<double>> tables;
};
} // namespace helicity_mhd
