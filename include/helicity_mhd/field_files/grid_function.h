#pragma once

#include <helicity_mhd/field_files/cubic_fit.h>
#include <helicity_mhd/field_files/grid_axis.h>
#include <helicity_mhd/field_files/grid_tiles.h>

#include <functional>

namespace helicity_mhd
{
using Point = std::array<double, 3>;

/// The direction of a derivative, or none for the value itself.
using Slope = std::optional<unsigned int>;

/// A cell or a face on which a file's values are needed.
struct Patch
{
  Point lower, upper, centre;
  /// Whether it holds a point that lies at least so far from its walls. Empty if the mesh fills all
  /// between the two corners.
  std::function<bool(const Point &, double distance)> contains{};
};

/// One array as a smooth function. A scalar is the first component.
class GridFunction
{
public:
  GridFunction(const StoredArray &array, const GridLayout &layout, std::array<GridAxis, 3> axes);

  /// Call these for all patches, with tiles.read() between the two.
  void request(const Patch &patch);
  std::optional<Point> find_missing_value(const Patch &patch) const;

  /// Interpolates. Beside the gaps that a file may have outside the mesh, it fits instead.
  Point operator()(const Point &x, Slope slope = {});

  using Index = std::array<long, 3>;
  /// Empty if it is missing.
  std::optional<Point> value(const Index &index) const;

  GridTiles tiles;
  const std::array<GridAxis, 3> axes;

private:
  using Window = std::array<GridAxis::Range, 3>;
  /// A fit has data on one side only, and so looks further.
  static constexpr long fit_reach = GridAxis::reach + 1;

  Window around(const Point &lower, const Point &upper, long n) const;
  Point position(const Index &index) const;
  bool has_value_in(const Window &window) const;
  void move_to(const Point &x);
  Point in_spacings(const Point &x) const;
  Point slope_of_fit(const Point &x, unsigned int d) const;

  /// Successive points mostly lie in one cell of the grid. All that follows is about that cell.
  std::optional<Window> cell;
  Window stencil{};
  std::vector<Point> values;
  std::optional<CubicFit> fit;
};
} // namespace helicity_mhd
