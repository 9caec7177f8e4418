// A curved element is the straight one plus a bubble function for each edge, quadrilateral and
// hexahedron. Neighbours share those of their common face, so no change of them can open a gap.
#include <helicity_mhd/gmsh/element_steps.h>

#include <algorithm>
#include <utility>

namespace helicity_mhd
{
namespace
{
using namespace coordinates;
using Corners = ElementShape::Corners;
using Weights = ElementShape::Weights;
using Key = std::array<unsigned int, 8>;

constexpr ElementShape::Patch whole_hexahedron{1, 2, 4, 8, 16, 32, 64, 128};

Key key_of(const Polyhedron &element, const Corners middle, const PeriodicImages &images)
{
  Key key = element.select(middle);
  if (key[4] == no_vertex)
    std::copy_n(face_key(images.first({key[0], key[1], key[2], key[3]})).begin(), 4, key.begin());
  return key;
}

/// What the bubbles of one element add to its points.
struct Bending
{
  const ElementShape &shape;
  std::vector<std::pair<Corners, Point>> bulges;

  Point operator()(const Weights &point) const
  {
    Point offset{};
    for (const auto &[middle, bulge] : bulges)
      offset = offset + shape.bubble(middle, point) * bulge;
    return offset;
  }
};

Bending bending_of(const ElementList &list, const Polyhedron &element, const PeriodicImages &images)
{
  Bending bending{*element.shape, {}};
  for (const Corners middle : element.shape->middles)
    if (const auto entry = list.bulges.find(key_of(element, middle, images));
        entry != list.bulges.end())
      bending.bulges.emplace_back(middle, entry->second);
  return bending;
}

/// From the first corner, which keeps the digits of an element far from the origin.
Point straight_position(const ElementList &list, const Polyhedron &element, const Weights &point)
{
  Point x{};
  for (unsigned int v = 1; v < element.shape->n_corners; ++v)
    x = x + point[v] * (list.corner(element, v) - list.corner(element, 0));
  return x;
}

/// Of the middle of an edge from that of its chord, by the polynomial through its inner @p nodes.
Point edge_bulge(const ElementList &list,
                 const Key &ends,
                 const unsigned int order,
                 const unsigned int *nodes)
{
  // The weights are symmetric, so it does not matter from which end the nodes are counted.
  const Point middle = 0.5 * (list.nodes[ends[0]].position + list.nodes[ends[1]].position);
  Point bulge{};
  for (unsigned int i = 1; i < order; ++i)
  {
    double weight = 1;
    for (unsigned int k = 0; k <= order; ++k)
      weight *= k == i ? 1 : (0.5 * order - k) / (1. * i - k);
    bulge = bulge + weight * (list.nodes[nodes[i - 1]].position - middle);
  }
  return bulge;
}

/// Whether the Jacobian is positive on a lattice, and that of the straight cell between the
/// corners, as degree 1 has it, at those.
bool keeps_orientation(const Curvature &map)
{
  constexpr double lattice[] = {0, 0.25, 0.5, 0.75, 1};
  for (const double x : lattice)
    for (const double y : lattice)
      for (const double z : lattice)
      {
        // Central differences are exact for a quadratic.
        const Point a = map.at({x + 1, y, z}) - map.at({x - 1, y, z}),
                    b = map.at({x, y + 1, z}) - map.at({x, y - 1, z}),
                    c = map.at({x, y, z + 1}) - map.at({x, y, z - 1});
        if (!(determinant(a, b, c) > 0))
          return false;
      }
  for (const double x : {0, 1})
    for (const double y : {0, 1})
      for (const double z : {0, 1})
        if (!(determinant(map.at({1, y, z}) - map.at({0, y, z}),
                          map.at({x, 1, z}) - map.at({x, 0, z}),
                          map.at({x, y, 1}) - map.at({x, y, 0})) > 0))
          return false;
  return true;
}

bool is_valid(const ElementList &list, const Polyhedron &element, const Bending &bending)
{
  const auto position = [&](const Weights &point) {
    return straight_position(list, element, point) + bending(point);
  };
  if (element.shape == &ElementShape::hexahedron)
    return keeps_orientation(curvature_of(whole_hexahedron, position));
  for (unsigned int corner = 0; corner < element.shape->n_corners; ++corner)
    if (!keeps_orientation(curvature_of(element.shape->child(corner), position)))
      return false;
  return true;
}
} // namespace

void add_bulges(ElementList &list,
                const Polyhedron &element,
                const unsigned int order,
                const std::vector<unsigned int> &nodes)
{
  const ElementShape &shape = *element.shape;
  const std::size_t n_middles = order == 1 ? 0 : order == 2 ? nodes.size() : shape.n_edges();
  Bending bending{shape, {}};
  for (std::size_t m = 0; m < n_middles; ++m)
  {
    const Corners middle = shape.middles[m];
    const Key key = element.select(middle);
    const Weights centre = ElementShape::centre(middle);
    const Point bulge = m < shape.n_edges()
                          ? edge_bulge(list, key, order, &nodes[m * (order - 1)])
                          : list.nodes[nodes[m]].position - list.corner(element, 0) -
                              straight_position(list, element, centre) - bending(centre);

    // Gmsh places nodes on straight lines to about twelve digits.
    constexpr double least_bulge = 1e-9;
    const Point &a = list.nodes[key[0]].position, &b = list.nodes[key[1]].position;
    if (norm(bulge) > least_bulge * norm(b - a) + coordinate_round_off * norm(a))
      bending.bulges.emplace_back(middle, list.bulges.emplace(key, bulge).first->second);
  }
}

std::size_t settle_bulges(ElementList &list, const PeriodicImages &images)
{
  // Straightening one element may spoil its neighbour, which then has fewer bulges than before.
  std::vector<std::pair<const Polyhedron *, std::size_t>> curved;
  for (const Polyhedron &element : list.elements)
    if (!list.bulges.empty() && !bending_of(list, element, images).bulges.empty())
      curved.emplace_back(&element, 0);

  std::size_t n_straightened = 0;
  for (std::size_t before = -1; before != n_straightened;)
  {
    before = n_straightened;
    for (auto &[element, n_checked] : curved)
    {
      const Bending bending = bending_of(list, *element, images);
      if (std::exchange(n_checked, bending.bulges.size()) == bending.bulges.size() ||
          bending.bulges.empty() || is_valid(list, *element, bending))
        continue;
      for (const auto &bulge : bending.bulges)
        list.bulges.erase(key_of(*element, bulge.first, images));
      ++n_straightened;
    }
  }
  return n_straightened;
}

std::map<unsigned int, Curvature>
curvature_of_cells(const ElementList &list, const PeriodicImages &images, const bool are_split)
{
  std::map<unsigned int, Curvature> result;
  if (list.bulges.empty())
    return result;
  unsigned int cell = 0;
  for (const Polyhedron &element : list.elements)
  {
    const Bending bending = bending_of(list, element, images);
    for (unsigned int c = 0; c < (are_split ? element.shape->n_corners : 1); ++c, ++cell)
      if (!bending.bulges.empty())
        result[cell] =
          curvature_of(are_split ? element.shape->child(c) : whole_hexahedron, bending);
  }
  return result;
}
} // namespace helicity_mhd
