#include <helicity_mhd/gmsh/element_steps.h>

// Boost 1.74's geometry includes headers that Boost itself has deprecated.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include <algorithm>
#include <map>

namespace helicity_mhd
{
namespace
{
using namespace coordinates;
using Element = ElementList::Element;

/// Gaps narrower than this fraction of an element are taken for faces that were meant to be joined.
constexpr double relative_gap = 1e-4;

/// Of barycentric coordinates, so that a point between two tetrahedra is in at least one.
constexpr double round_off = 1e-10;

struct Face
{
  /// Anticlockwise as seen from outside the element, and starting from the lowest index.
  std::array<unsigned int, 4> nodes;
  unsigned int n_nodes;
  const Element *element;

  unsigned int node(const unsigned int i) const { return nodes[i % n_nodes]; }

  bool is_forward() const { return nodes[1] < nodes[n_nodes - 1]; }

  /// The same from both sides.
  std::array<unsigned int, 4> key() const
  {
    std::array<unsigned int, 4> result = nodes;
    if (!is_forward())
      std::swap(result[1], result[n_nodes - 1]);
    return result;
  }
};

void append_faces(const Element &element, std::vector<Face> &faces)
{
  for (const Ring &ring : element.shape->faces)
  {
    Face face{ring, ring[3] == no_vertex ? 3U : 4U, &element};
    for (unsigned int i = 0; i < face.n_nodes; ++i)
      face.nodes[i] = element.corners[ring[i]];
    const auto begin = face.nodes.begin(), end = begin + face.n_nodes;
    std::rotate(begin, std::min_element(begin, end), end);
    faces.push_back(face);
  }
}

/// Pairs the faces and returns those that are left over.
std::vector<Face> find_boundary(const ElementList &list)
{
  std::vector<Face> faces;
  for (const Element &element : list.elements)
    append_faces(element, faces);
  std::sort(faces.begin(), faces.end(), [](const Face &a, const Face &b) {
    return std::pair(a.key(), a.element) < std::pair(b.key(), b.element);
  });

  std::vector<Face> boundary;
  for (std::size_t i = 0; i < faces.size(); ++i)
  {
    const auto is_shared_with = [&](const std::size_t j) {
      return j < faces.size() && faces[j].key() == faces[i].key();
    };
    if (is_shared_with(i + 2))
      throw list.error(
        *faces[i + 2].element,
        fmt::format("shares one face with both {} and {}: the mesh is not a manifold",
                    ElementList::mention(*faces[i].element),
                    ElementList::mention(*faces[i + 1].element)));
    if (!is_shared_with(i + 1))
    {
      boundary.push_back(faces[i]);
      continue;
    }
    if (faces[i].is_forward() == faces[i + 1].is_forward())
      throw list.error(*faces[i + 1].element,
                       fmt::format("overlaps {}: they lie on the same side of their common face, "
                                   "so the mesh is tangled. Mesh again, or smooth it",
                                   ElementList::mention(*faces[i].element)));
    ++i;
  }
  return boundary;
}

/// Of a face's or an element's @p corners, which are filled up with no_vertex.
template <std::size_t size>
Point centre(const ElementList &list, const std::array<unsigned int, size> &corners)
{
  Point sum{};
  unsigned int n = 0;
  for (; n < size && corners[n] != no_vertex; ++n)
    sum = sum + list.nodes[corners[n]].position;
  return 1. / n * sum;
}

/// Points outwards. It is short beside the element's depth as well as beside the face, or it would
/// reach through a flat neighbour, or across a gap that is as wide as the elements are thick.
Point narrowest_gap(const ElementList &list, const Face &face)
{
  const auto corner = [&](const int i) { return list.nodes[face.node(i)].position; };
  const Point area = cross(corner(2) - corner(0), corner(3) - corner(1));
  const Point normal = 1 / norm(area) * area;
  const double depth =
    2 * std::abs(dot(normal, centre(list, face.nodes) - centre(list, face.element->corners)));
  return relative_gap * std::min(std::sqrt(norm(area)), depth) * normal;
}

/// Takes the element as a union of tetrahedra, each from its centre to an edge and a face's centre.
bool contains(const ElementList &list, const Element &element, const Point &point)
{
  // In the element's own axes it is about a cube, so flatness costs the determinants no digits.
  const Point middle = centre(list, element.corners);
  const auto e = list.edges(element);
  const Point duals[] = {cross(e[1], e[2]), cross(e[2], e[0]), cross(e[0], e[1])};
  const double scale = 1 / dot(duals[0], e[0]);
  const auto local = [&](const Point &x) {
    return scale *
           Point{dot(duals[0], x - middle), dot(duals[1], x - middle), dot(duals[2], x - middle)};
  };

  std::vector<Face> faces;
  append_faces(element, faces);
  const Point p = local(point);
  for (const Face &face : faces)
    for (unsigned int i = 0; i < face.n_nodes; ++i)
    {
      const Point a = local(list.nodes[face.node(i)].position);
      const Point b = local(list.nodes[face.node(i + 1)].position);
      const Point c = local(centre(list, face.nodes));
      const double volume = determinant(a, b, c);
      const double x = determinant(p, b, c), y = determinant(a, p, c), z = determinant(a, b, p);
      if (volume > 0 && std::min({x, y, z, volume - x - y - z}) >= -round_off * volume)
        return true;
    }
  return false;
}

InputError unjoined(const ElementList &list, const Face &face, const Element &other)
{
  const double gap = norm(narrowest_gap(list, face));
  for (unsigned int i = 0; i < face.n_nodes; ++i)
    for (unsigned int v = 0; v < other.shape->n_corners; ++v)
    {
      const auto &ours = list.nodes[face.nodes[i]], &theirs = list.nodes[other.corners[v]];
      if (ours.tag != theirs.tag && norm(ours.position - theirs.position) < gap)
        return list.error(
          *face.element,
          fmt::format(
            "touches {} but is not joined to it: nodes {} and {} are duplicates. In Gmsh, join the "
            "volumes with BooleanFragments or merge the nodes with Coherence Mesh",
            ElementList::mention(other),
            ours.tag,
            theirs.tag));
    }
  return list.error(*face.element,
                    "touches or overlaps " + ElementList::mention(other) +
                      " without sharing a face: the mesh is not conforming. Hanging nodes are not "
                      "supported in files. In Gmsh, join the volumes with BooleanFragments");
}

/// Behind a warped quadrilateral there may be room for two triangles that were meant to cover it.
void check_no_face_is_halved(const ElementList &list, const std::vector<Face> &boundary)
{
  std::map<FaceKey, const Element *> triangles;
  for (const Face &face : boundary)
    if (face.n_nodes == 3)
      triangles.emplace(face_key(face.nodes), face.element);
  for (const Face &face : boundary)
    for (unsigned int i = 0; i < 4 && face.n_nodes == 4; ++i)
      if (const auto half =
            triangles.find(face_key({face.node(i), face.node(i + 1), face.node(i + 2), no_vertex}));
          half != triangles.end())
        throw list.error(*face.element,
                         "has a quadrilateral where " + ElementList::mention(*half->second) +
                           " has a triangle: the mesh is not conforming. In Gmsh, remove Recombine "
                           "from the surfaces that touch tetrahedra");
}

/// A face without a partner would become a wall, so there must be nothing behind it.
void check_outside_is_empty(const ElementList &list, const std::vector<Face> &boundary)
{
  namespace geometry = boost::geometry;
  using TreePoint = geometry::model::point<double, 3, geometry::cs::cartesian>;
  using Probe = std::pair<TreePoint, const Face *>;
  const auto in_tree = [](const Point &x) { return TreePoint(x[0], x[1], x[2]); };
  const auto just_outside = [&](const Face &face) {
    return centre(list, face.nodes) + narrowest_gap(list, face);
  };

  std::vector<Probe> probes;
  probes.reserve(boundary.size());
  for (const Face &face : boundary)
    probes.emplace_back(in_tree(just_outside(face)), &face);
  const geometry::index::rtree<Probe, geometry::index::linear<16>> tree(probes);

  for (const Element &element : list.elements)
  {
    Point lower = list.corner(element, 0), upper = lower;
    for (unsigned int v = 1; v < element.shape->n_corners; ++v)
      for (unsigned int d = 0; d < 3; ++d)
      {
        lower[d] = std::min(lower[d], list.corner(element, v)[d]);
        upper[d] = std::max(upper[d], list.corner(element, v)[d]);
      }
    probes.clear();
    tree.query(
      geometry::index::intersects(geometry::model::box<TreePoint>(in_tree(lower), in_tree(upper))),
      std::back_inserter(probes));
    for (const auto &[point, face] : probes)
      if (face->element != &element && contains(list, element, just_outside(*face)))
        throw unjoined(list, *face, element);
  }
}

/// Round each node, the boundary faces must form a single ring.
void check_boundary_is_manifold(const ElementList &list, const std::vector<Face> &boundary)
{
  struct Sector
  {
    unsigned int to;
    const Element *element;
  };
  const auto pinched = [&](const Element &element, const unsigned int node) {
    return list.error(element,
                      fmt::format("meets other elements only along an edge or in a point, at node "
                                  "{}: the mesh is not a manifold",
                                  list.nodes[node].tag));
  };

  std::map<unsigned int, std::map<unsigned int, Sector>> rings;
  for (const Face &face : boundary)
    for (unsigned int i = 0; i < face.n_nodes; ++i)
      if (!rings[face.node(i + 1)]
             .try_emplace(face.node(i), Sector{face.node(i + 2), face.element})
             .second)
        throw pinched(*face.element, face.node(i + 1));

  for (auto &[node, ring] : rings)
  {
    for (auto sector = ring.begin(); sector != ring.end();)
    {
      const unsigned int next = sector->second.to;
      ring.erase(sector);
      sector = ring.find(next);
    }
    if (!ring.empty())
      throw pinched(*ring.begin()->second.element, node);
  }
}
} // namespace

std::vector<Ring> check_conformity(const ElementList &list)
{
  const std::vector<Face> boundary = find_boundary(list);
  check_no_face_is_halved(list, boundary);
  check_outside_is_empty(list, boundary);
  check_boundary_is_manifold(list, boundary);

  std::vector<Ring> rings;
  rings.reserve(boundary.size());
  for (const Face &face : boundary)
    rings.push_back(face.nodes);
  return rings;
}
} // namespace helicity_mhd
