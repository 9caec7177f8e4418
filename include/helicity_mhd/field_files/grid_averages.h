#pragma once

#include <helicity_mhd/field_files/grid_function.h>

namespace helicity_mhd
{
/// Gauss's rule on the unit interval.
struct QuadraturePoint
{
  double position, weight;
};
using Quadrature = std::vector<QuadraturePoint>;

/// A quadrature would pick chance values from a grid that is finer than its own points. So on each
/// rectangular cell or face where that is the case, the grid's function is replaced by its L2
/// projection onto the polynomials through those points. The quadrature then gives the true flux
/// and the true moments.
class GridAverages
{
public:
  using ForEachPatch = std::function<void(const std::function<void(const Patch &)> &)>;

  /// Finds the patches on which @p function is too fine.
  void
  set_up(const GridFunction &function, const Quadrature &quadrature, const ForEachPatch &for_each);

  /// Empty outside these patches, and on one that has missing values beside it.
  std::optional<Point> operator()(const GridFunction &function, const Point &x, Slope slope);

private:
  struct Box
  {
    Point lower, upper;
    /// At the quadrature's points, with x running fastest. Each is made when it is first needed.
    std::map<Slope, std::vector<Point>> values{};
  };

  using Bin = std::array<long, 3>;
  Bin bin_of(const Point &x) const;
  Box *find(const Point &x);

  Quadrature rule;
  std::vector<Box> boxes;
  /// The boxes that meet each cube of a lattice whose spacings are those of the widest box.
  std::map<Bin, std::vector<std::size_t>> bins;
  Point widest{};
  std::size_t last_found = 0;
};
} // namespace helicity_mhd
