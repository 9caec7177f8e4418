#include <helicity_mhd/gmsh/element_checks.h>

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

/// It is linear over each triangle, and quadratic from one to the other.
std::pair<double, double> prism_jacobian_range(const ElementList &list, const Element &element)
{
  std::array<double, 15> samples;
  unsigned int n = 0;
  for (const double z : {0., 0.25, 0.5, 0.75, 1.})
  {
    const auto side = [&](const unsigned int v) {
      return (1 - z) * (list.corner(element, v) - list.corner(element, 0)) +
             z * (list.corner(element, v + 3) - list.corner(element, 3));
    };
    for (unsigned int v = 0; v < 3; ++v)
      samples[n++] =
        determinant(side(1), side(2), list.corner(element, v + 3) - list.corner(element, v));
  }
  const auto [least, greatest] = std::minmax_element(samples.begin(), samples.end());
  return {*least, *greatest};
}

/// The least and the greatest Jacobian determinant.
std::pair<double, double> jacobian_range(const ElementList &list, const Element &element)
{
  if (element.shape == &ElementShape::tetrahedron)
  {
    const auto [a, b, c] = list.edges(element);
    const double jacobian = determinant(a, b, c);
    return {jacobian, jacobian};
  }

  if (element.shape == &ElementShape::prism)
    return prism_jacobian_range(list, element);

  // It is quadratic in each direction, so the corners alone do not tell.
  std::array<double, 27> samples;
  unsigned int n = 0;
  for (const double x : {0., 0.5, 1.})
    for (const double y : {0., 0.5, 1.})
      for (const double z : {0., 0.5, 1.})
        samples[n++] = trilinear_jacobian(list, element, {x, y, z});
  const auto [least, greatest] = std::minmax_element(samples.begin(), samples.end());
  return {*least, *greatest};
}

/// The Jacobian that rounding the coordinates could produce in a flat element.
double negligible_jacobian(const ElementList &list, const Element &element)
{
  // A corner moves by a share of its coordinates, and the determinant has its own round-off.
  const auto [a, b, c] = list.edges(element);
  const double area = std::max({norm(cross(a, b)), norm(cross(b, c)), norm(cross(c, a))});
  const double reach = norm(list.corner(element, 0)) + std::max({norm(a), norm(b), norm(c)});
  return std::max(1e-14 * std::max(area * reach, norm(a) * norm(b) * norm(c)), 1e-100);
}
} // namespace

void orient_elements(ElementList &list)
{
  for (Element &element : list.elements)
  {
    const auto [least, greatest] = jacobian_range(list, element);
    const double zero = negligible_jacobian(list, element);
    if (least < -zero && greatest > zero)
      throw list.error(element,
                       "is twisted or not convex, so part of it is inverted. Check the order of "
                       "its nodes, or smooth the mesh");
    if (least <= zero && greatest >= -zero)
      throw list.error(element, "is degenerate: it is flat, or collapsed at a corner");
    const unsigned int n = element.shape->n_corners, per_layer = n == 6 ? 3 : 4;
    for (unsigned int v = 0; v < n && greatest < 0; v += per_layer)
      std::swap(element.corners[v + 1], element.corners[v + 2]);
  }
}
} // namespace helicity_mhd
