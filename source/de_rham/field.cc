#include <helicity_mhd/de_rham/field.h>

namespace helicity_mhd
{
Field::Field(const Space &space, const Vector &coefficients)
  : basis(&space.basis)
{
  parts.push_back(space.to_cells(coefficients));
}

Field::Field(const Space &space, const Vector &x, const Vector &y, const Vector &z)
  : basis(&space.basis)
  , parts{space.to_cells(x), space.to_cells(y), space.to_cells(z)}
{}

const std::vector<Point> &Field::values(PointEvaluator &points) const
{
  if (parts.empty())
    result.assign(points.n_points, {});
  else
    points.values(*basis, parts[0], result);
  for (std::size_t c = 1; c < parts.size(); ++c)
  {
    points.values(*basis, parts[c], part_values);
    for (unsigned int q = 0; q < points.n_points; ++q)
      result[q][c] = part_values[q][0];
  }
  return result;
}

const std::vector<Point> &Field::gradients(PointEvaluator &points) const
{
  points.gradients(*basis, parts.at(0), result);
  return result;
}

std::vector<Point> Field::curl(PointEvaluator &points) const
{
  std::vector<Point> sum(points.n_points);
  for (unsigned int c = 0; c < 3; ++c)
  {
    Point direction{};
    direction[c] = 1;
    points.gradients(*basis, parts.at(c), part_values);
    for (unsigned int q = 0; q < points.n_points; ++q)
      sum[q] = sum[q] + cross(part_values[q], direction);
  }
  return sum;
}
} // namespace helicity_mhd
