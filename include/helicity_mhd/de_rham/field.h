#pragma once

#include <helicity_mhd/de_rham/point_evaluator.h>
#include <helicity_mhd/de_rham/space.h>

namespace helicity_mhd
{
/// A discrete field, copied to the cells so that it can be evaluated without communication.
class Field
{
public:
  /// Zero.
  Field() = default;
  Field(const Space &space, const Vector &coefficients);

  /// A vector field of three scalar ones.
  Field(const Space &space, const Vector &x, const Vector &y, const Vector &z);

  /// At the evaluator's points in its current cell. A scalar is the first component.
  const std::vector<Point> &values(PointEvaluator &points) const;
  const std::vector<Point> &gradients(PointEvaluator &points) const;
  /// Of three scalar fields.
  std::vector<Point> curl(PointEvaluator &points) const;

private:
  const NodalBasis *basis = nullptr;
  std::vector<CellValues> parts;
  mutable std::vector<Point> result, part_values;
};

/// Calls @p visit for each of this rank's cells, with an evaluator at its @p n^3 Gauss points.
template <typename Visit>
void for_each_cell(const Geometry &geometry, const unsigned int n, const Visit &visit)
{
  PointEvaluator points(geometry, kernels::gauss(static_cast<int>(n)));
  for (std::size_t cell = 0; cell < geometry.n_cells; ++cell)
  {
    points.reinit(cell);
    visit(points);
  }
}
} // namespace helicity_mhd
