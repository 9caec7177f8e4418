#pragma once

#include <helicity_mhd/de_rham/geometry.h>
#include <helicity_mhd/de_rham/nodal_basis.h>
#include <helicity_mhd/elements/coordinates.h>

namespace helicity_mhd
{
using coordinates::cross;
using coordinates::dot;
using coordinates::operator+;
using coordinates::operator-;
using coordinates::operator*;

/// FEValues for the nodal basis: physical fields at a tensor grid of points in one cell at a time.
/// It serves formulas, errors and output; the operators use the kernels instead.
class PointEvaluator
{
public:
  using Matrix = std::array<Point, 3>;

  PointEvaluator(const Geometry &geometry, const kernels::Rule &rule);
  PointEvaluator(const Geometry &geometry, const std::array<kernels::Rule, 3> &rules);

  const unsigned int n_points;

  void reinit(std::size_t cell);

  Point position(const unsigned int q) const
  {
    return {{positions[0][q], positions[1][q], positions[2][q]}};
  }
  /// All of them, until the next call.
  const std::vector<Point> &all_positions();
  double weight(const unsigned int q) const { return weights[q]; }
  double determinant(const unsigned int q) const { return map(q).determinant; }
  double JxW(const unsigned int q) const { return weights[q] * determinant(q); }

  /// The columns of the Jacobian, and the rows of its inverse times its determinant.
  const Matrix &tangents(const unsigned int q) const { return map(q).tangents; }
  const Matrix &normals(const unsigned int q) const { return map(q).normals; }

  /// Each takes the coefficients of all cells. A scalar comes back as the first component.
  void values(const NodalBasis &basis,
              const std::vector<double> &coefficients,
              std::vector<Point> &result);
  void gradients(const NodalBasis &basis,
                 const std::vector<double> &coefficients,
                 std::vector<Point> &result);

  /// Adds the load of @p integrand against the cell's basis functions to its place in @p loads.
  void integrate(const NodalBasis &basis,
                 const std::vector<Point> &integrand,
                 std::vector<double> &loads);

private:
  struct Map
  {
    Matrix tangents, normals;
    double determinant;
  };

  enum Factor
  {
    discontinuous,
    continuous,
    derivative
  };

  const Map &map(const unsigned int q) const { return maps[is_affine ? 0 : q]; }
  const kernels::Matrix1D &factor(int degree, int kind, int direction, bool transpose = false) const
  {
    return factors[(((degree - 1) * 3 + kind) * 3 + direction) * 2 + transpose];
  }
  void differentiate(int degree,
                     const double *coefficients,
                     int direction,
                     std::vector<double> &result) const;
  void push_forward(Form form, std::vector<Point> &result) const;

  const Geometry &geometry;
  std::vector<kernels::Matrix1D> factors;
  std::vector<double> weights;

  std::size_t cell = 0;
  bool is_affine = false;
  std::array<std::vector<double>, 3> positions, scratch;
  std::vector<Point> by_point;
  std::vector<Map> maps;
};
} // namespace helicity_mhd
