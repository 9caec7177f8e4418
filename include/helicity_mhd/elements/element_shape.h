#pragma once

#include <helicity_mhd/elements/coarse_mesh.h>
#include <helicity_mhd/elements/coordinates.h>

namespace helicity_mhd
{
/// A tetrahedron, prism or hexahedron: the solids in which three edges meet at each corner.
struct ElementShape
{
  /// One bit for each corner.
  using Corners = unsigned int;

  /// A point of the straight element, as the weights of its corners.
  using Weights = std::array<double, 8>;

  /// A hexahedron in the element. Each of its vertices is the centre of some corners.
  using Patch = std::array<Corners, 8>;

  unsigned int n_corners;

  /// Anticlockwise as seen from outside.
  std::vector<Ring> faces;

  /// For each corner, the other ends of its edges as a right-handed triple.
  std::vector<std::array<unsigned int, 3>> neighbours;

  /// What has a node in its middle at second order, as Gmsh lists them: the edges, then the
  /// quadrilaterals, then a hexahedron itself.
  std::vector<Corners> middles;

  unsigned int n_edges() const { return 3 * n_corners / 2; }

  /// The hexahedron that starts at @p corner and ends at the centre.
  Patch child(unsigned int corner) const;

  /// The shape function of lowest order that is 1 at the centre of @p middle, and 0 on all faces
  /// that do not hold it.
  double bubble(Corners middle, const Weights &point) const;

  static Weights centre(Corners corners);
  static Weights point_in(const Patch &patch, const coordinates::Point &reference);

  /// A hexahedron's corners are in lexicographic order, the others' in Gmsh's.
  static const ElementShape tetrahedron, prism, hexahedron;
};

struct Polyhedron
{
  const ElementShape *shape;
  /// Filled up with no_vertex.
  std::array<unsigned int, 8> corners;

  /// Those of @p chosen in ascending order, filled up likewise.
  std::array<unsigned int, 8> select(ElementShape::Corners chosen) const;
};

/// The curvature of @p patch in an element whose points are moved by @p offset of their weights.
template <typename Offset>
Curvature curvature_of(const ElementShape::Patch &patch, const Offset &offset)
{
  Curvature result;
  auto value = result.offsets.begin();
  for (const double z : {0., 0.5, 1.})
    for (const double y : {0., 0.5, 1.})
      for (const double x : {0., 0.5, 1.})
        *value++ = offset(ElementShape::point_in(patch, {x, y, z}));
  return result;
}
} // namespace helicity_mhd
