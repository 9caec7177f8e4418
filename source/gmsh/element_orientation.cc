#include <helicity_mhd/gmsh/element_steps.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
using namespace coordinates;
using Element = ElementList::Element;

double trilinear_jacobian(const ElementList &list, const Element &element, const Point &point)
{
  std::array<Point, 3> tangents{};
  for (unsigned int d = 0; d < 3; ++d)
    for (unsigned int v = 0; v < 8; ++v)
      if (!(v >> d & 1))
      {
        double weight = 1;
        for (const unsigned int e : {(d + 1) % 3, (d + 2) % 3})
          weight *= v >> e & 1 ? point[e] : 1 - point[e];
        tangents[d] =
          tangents[d] + weight * (list.corner(element, v | 1 << d) - list.corner(element, v));
      }
  return determinant(tangents[0], tangents[1], tangents[2]);
}

/// The Jacobian determinant at enough points to tell its range.
std::vector<double> sample_jacobian(const ElementList &list, const Element &element)
{
  if (element.shape == &ElementShape::tetrahedron)
  {
    const auto [a, b, c] = list.edges(element);
    return {determinant(a, b, c)};
  }

  std::vector<double> samples;
  if (element.shape == &ElementShape::prism)
    // It is linear over each triangle, and quadratic from one to the other.
    for (const double z : {0., 0.25, 0.5, 0.75, 1.})
    {
      const auto side = [&](const unsigned int v) {
        return (1 - z) * (list.corner(element, v) - list.corner(element, 0)) +
               z * (list.corner(element, v + 3) - list.corner(element, 3));
      };
      for (unsigned int v = 0; v < 3; ++v)
        samples.push_back(
          determinant(side(1), side(2), list.corner(element, v + 3) - list.corner(element, v)));
    }
  else
    // It is quadratic in each direction, so the corners alone do not tell.
    for (const double x : {0., 0.5, 1.})
      for (const double y : {0., 0.5, 1.})
        for (const double z : {0., 0.5, 1.})
          samples.push_back(trilinear_jacobian(list, element, {x, y, z}));
  return samples;
}

/// The Jacobian that rounding the coordinates could produce in a flat element.
double negligible_jacobian(const ElementList &list, const Element &element)
{
  // A corner moves by a share of its coordinates, and the determinant has its own round-off.
  const auto [a, b, c] = list.edges(element);
  const double area = std::max({norm(cross(a, b)), norm(cross(b, c)), norm(cross(c, a))});
  const double reach = norm(list.corner(element, 0)) + std::max({norm(a), norm(b), norm(c)});
  // The floor keeps later checks, which square areas and divide by volumes, clear of underflow.
  constexpr double least = 1e-100;
  return std::max(coordinate_round_off * std::max(area * reach, norm(a) * norm(b) * norm(c)),
                  least);
}
} // namespace

void orient_elements(ElementList &list)
{
  for (Element &element : list.elements)
  {
    const std::vector<double> samples = sample_jacobian(list, element);
    const auto [least, greatest] = std::minmax_element(samples.begin(), samples.end());
    const double zero = negligible_jacobian(list, element);
    if (*greatest > zero && *least < -zero)
      throw list.error(element,
                       "is twisted or not convex, so part of it is inverted. Check the order of "
                       "its nodes, or smooth the mesh");
    if (*least <= zero && *greatest >= -zero)
      throw list.error(element, "is degenerate: it is flat, or collapsed at a corner");
    const unsigned int n = element.shape->n_corners, per_layer = n == 6 ? 3 : 4;
    for (unsigned int v = 0; v < n && *greatest < 0; v += per_layer)
      std::swap(element.corners[v + 1], element.corners[v + 2]);
  }
}
} // namespace helicity_mhd
