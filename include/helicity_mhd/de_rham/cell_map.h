#pragma once

#include <helicity_mhd/de_rham/complex.h>
#include <helicity_mhd/elements/coordinates.h>

#include <optional>

namespace helicity_mhd
{
/// The polynomial map of a cell, which a snapshot and its export have too.
struct CellMap
{
  /// The position, or its derivative along a direction.
  Point at(const Point &reference, const unsigned int derivative = 3) const
  {
    const kernels::Rule &rule = complex.nodes.basis.nodes(0, 0);
    double weights[3][kernels::max_points];
    for (unsigned int d = 0; d < 3; ++d)
      std::copy_n(
        interpolation(rule, {1, {reference[d]}}, d == derivative).entry[0], rule.size, weights[d]);
    Point x{};
    for (int i = 0, n = rule.size; i < n * n * n; ++i)
      for (unsigned int d = 0; d < 3; ++d)
        x[d] += weights[0][i % n] * weights[1][i / n % n] * weights[2][i / n / n] *
                complex.geometry.nodes(cell, d)[i];
    return x;
  }

  /// The inverse of at(), by Newton's method until a step is below @p tolerance.
  std::optional<Point> locate(const Point &x, const double tolerance) const
  {
    using namespace coordinates;
    // In or near the cell it takes a few steps.
    constexpr unsigned int most_iterations = 30;
    Point reference{{0.5, 0.5, 0.5}}, step;
    for (unsigned int iteration = 0; iteration < most_iterations; ++iteration)
    {
      const Point missing = x - at(reference);
      const Point tangents[] = {at(reference, 0), at(reference, 1), at(reference, 2)};
      for (unsigned int d = 0; d < 3; ++d)
        step[d] = determinant(missing, tangents[(d + 1) % 3], tangents[(d + 2) % 3]) /
                  determinant(tangents[0], tangents[1], tangents[2]);
      reference = reference + step;
      if (norm(step) < tolerance)
        return reference;
    }
    return std::nullopt;
  }

  const DeRhamComplex &complex;
  const std::size_t cell;
};
} // namespace helicity_mhd
