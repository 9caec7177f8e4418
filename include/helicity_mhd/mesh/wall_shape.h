#pragma once

#include <helicity_mhd/mesh/mesh.h>

namespace helicity_mhd
{
/// The walls that the cells approximate. A shape is known exactly through its map. Of a faceted
/// one, faces of one boundary that meet at less than 40 degrees are taken for a smooth surface,
/// whose curvature is that of the faces plus the bends between them.
class WallShape
{
public:
  WallShape(const Mesh &mesh, const BoundarySet &boundaries);

  using Matrix = std::array<Point, 3>;
  struct AtPoint
  {
    Point position, normal;
    /// It is 1/r times the tangential projection on a ball.
    Matrix shape_operator;
  };

  /// At the point @p reference of the unit cube, which lies inside the cell's @p face.
  AtPoint at(const OwnedCell &cell, unsigned int face, const Point &reference) const;

  bool is_curved(const unsigned int boundary) const { return errors.count(boundary) > 0; }

  /// The angle by which AtPoint::normal may be off, as a root mean square.
  double normal_error(const unsigned int boundary) const
  {
    constexpr double round_off = 1e-14;
    return is_curved(boundary) ? errors.at(boundary) : round_off;
  }

private:
  void estimate_from_facets(const BoundarySet &boundaries);

  const Mesh &mesh;
  std::map<unsigned int, double> errors;
  /// By coarse cell and face.
  std::map<std::pair<unsigned int, unsigned int>, Matrix> facets;
};
} // namespace helicity_mhd
