#include <helicity_mhd/elements/element_shape.h>
#include <helicity_mhd/mesh/coarse_topology.h>
#include <helicity_mhd/mesh/wall_shape.h>

#include <algorithm>

namespace helicity_mhd
{
using namespace coordinates;

namespace
{
/// The steps of the central differences on the unit cube, and the error of a bent face's normal.
constexpr double bent_step = 1e-3, flat_step = 1e-2, error_of_differences = 1e-5;
/// Faces that meet at a smaller angle are flat but for the file's digits. A larger one is a corner.
constexpr double least_bend = 1e-6, largest_bend = 40 * M_PI / 180;
/// A facet's normal is off by up to half a bend along each of two directions, and by its digits.
constexpr double share_of_bend = 0.7, least_error = 1e-9;

void add_outer_product(WallShape::Matrix &matrix,
                       const double factor,
                       const Point &a,
                       const Point &b)
{
  for (unsigned int i = 0; i < 3; ++i)
    matrix[i] = matrix[i] + factor * a[i] * b;
}

Point unit(const Point &v)
{
  return 1 / norm(v) * v;
}

struct RootMeanSquare
{
  double sum = 0, count = 0;

  void add(const double value)
  {
    sum += value * value;
    count += 1;
  }
  double value() const { return std::sqrt(sum / count); }
};

/// Where @p face is half way between the vertices @p i and @p j of its ring.
Point halfway(const CoarseSurface::Face &face, const unsigned int i, const unsigned int j)
{
  const Ring &ring = ElementShape::hexahedron.faces[face.face];
  Point reference;
  for (unsigned int d = 0; d < 3; ++d)
    reference[d] = 0.5 * ((ring[i % 4] >> d & 1U) + (ring[j % 4] >> d & 1U));
  return reference;
}
} // namespace

WallShape::WallShape(const Mesh &mesh, const BoundarySet &boundaries)
  : mesh(mesh)
{
  if (mesh.shape().is_faceted)
    estimate_from_facets(boundaries);
  for (const unsigned int id : mesh.shape().curved)
    if (boundaries.count(id) > 0)
      errors[id] = error_of_differences;
}

void WallShape::estimate_from_facets(const BoundarySet &boundaries)
{
  const std::vector<Point> &x = mesh.shape().coarse.vertices;
  const CoarseSurface surface(mesh.shape().coarse, boundaries);
  const auto area = [&](const CoarseSurface::Face &face) {
    return 0.5 * cross(x[face.ring[2]] - x[face.ring[0]], x[face.ring[3]] - x[face.ring[1]]);
  };

  const auto normal =
    [&](const CoarseSurface::Face &face, const unsigned int i, const unsigned int j) {
      return mesh.shape().coarse.curvature.count(face.cell) > 0
               ? at({{face.cell}}, face.face, halfway(face, i, j)).normal
               : unit(area(face));
    };

  // Each bend is shared by the two faces beside it.
  std::map<unsigned int, RootMeanSquare> bends;
  for (const CoarseSurface::Seam &seam : surface.seams)
  {
    const CoarseSurface::Face &a = surface.faces[seam.first], &b = surface.faces[seam.second];
    const Point edge = x[a.ring[(seam.in_first + 1) % 4]] - x[a.ring[seam.in_first]];
    const Point of_a = normal(a, seam.in_first, seam.in_first + 1),
                of_b = normal(b, seam.in_second, seam.in_second + 1);
    const double angle = std::atan2(determinant(of_a, of_b, unit(edge)), dot(of_a, of_b));
    if (a.boundary != b.boundary || std::abs(angle) < least_bend || std::abs(angle) > largest_bend)
      continue;
    bends[a.boundary].add(angle);
    for (const CoarseSurface::Face *face : {&a, &b})
    {
      const Point across = unit(cross(edge, area(*face)));
      add_outer_product(facets[{face->cell, face->face}],
                        angle * norm(edge) / (2 * norm(area(*face))),
                        across,
                        across);
    }
  }

  // The slopes of two parabolas may agree where they meet, and both be off by the square of a turn.
  std::map<unsigned int, RootMeanSquare> turns;
  for (const CoarseSurface::Face &face : surface.faces)
    if (const double turn = std::max(norm(normal(face, 0, 1) - normal(face, 2, 3)),
                                     norm(normal(face, 1, 2) - normal(face, 3, 0)));
        turn > least_bend)
      turns[face.boundary].add(turn * turn);

  for (const auto &[id, bend] : bends)
    errors[id] = share_of_bend * bend.value();
  for (const auto &[id, turn] : turns)
    errors[id] = std::max({errors[id], share_of_bend * turn.value(), least_error});
}

WallShape::AtPoint
WallShape::at(const OwnedCell &cell, const unsigned int face, const Point &reference) const
{
  const unsigned int a = (face / 2 + 1) % 3, b = (face / 2 + 2) % 3;
  const bool is_bent = mesh.shape().is_faceted
                         ? mesh.shape().coarse.curvature.count(cell.name.coarse_cell) > 0
                         : is_curved(cell.boundary[face]);
  // Any other face is bilinear, or at least flat.
  const double step = is_bent ? bent_step : flat_step;
  const auto x = [&](const double i, const double j) {
    Point moved = reference;
    moved[a] += i * step;
    moved[b] += j * step;
    return mesh.position(cell, moved);
  };

  const Point centre = x(0, 0), along_a = 0.5 * (x(1, 0) - x(-1, 0)),
              along_b = 0.5 * (x(0, 1) - x(0, -1));
  const Point area = cross(along_a, along_b), n = (face % 2 == 1 ? 1 : -1) * unit(area);
  AtPoint result{centre, n, {}};
  if (const auto facet = facets.find({cell.name.coarse_cell, face}); facet != facets.end())
    result.shape_operator = facet->second;
  if (!is_bent)
    return result;

  // The second fundamental form, in the dual basis.
  const Point dual_a = 1 / dot(area, area) * cross(along_b, area),
              dual_b = 1 / dot(area, area) * cross(area, along_a);
  const double mixed = dot(n, x(1, -1) + x(-1, 1) - x(1, 1) - x(-1, -1)) / 4;
  add_outer_product(result.shape_operator, dot(n, 2 * centre - x(1, 0) - x(-1, 0)), dual_a, dual_a);
  add_outer_product(result.shape_operator, dot(n, 2 * centre - x(0, 1) - x(0, -1)), dual_b, dual_b);
  add_outer_product(result.shape_operator, mixed, dual_a, dual_b);
  add_outer_product(result.shape_operator, mixed, dual_b, dual_a);
  return result;
}
} // namespace helicity_mhd
