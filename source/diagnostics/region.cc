// Marching tetrahedra on a sub-grid of each cell, with the cuts found by bisection.
#include <helicity_mhd/diagnostics/region.h>

#include <algorithm>
#include <optional>

namespace helicity_mhd
{
using coordinates::norm;

Region::Region(Formula formula, const Parameters::Mesh &mesh, const DeRhamComplex &complex)
  : formula(std::move(formula))
  , lower(complex.geometry.lower_corner())
  , upper(complex.geometry.upper_corner())
  , periodic(mesh.periodic)
{}

bool Region::contains(Point x, const double time) const
{
  // In sides of the domain. Each point is nudged towards one that lies on no plane of symmetry.
  constexpr double round_off = 1e-11, nudge = 1e-9;
  constexpr Point off_centre{{0.5137, 0.4789, 0.5293}};
  for (unsigned int d = 0; d < 3; ++d)
  {
    // Where the formula is not periodic, the seam is then found as part of the boundary.
    const double side = upper[d] - lower[d];
    if (periodic[d] && x[d] > upper[d] - round_off * side)
      x[d] = lower[d];
    // Round-off must not let two cells disagree about a boundary that lies on their common face.
    x[d] += nudge * (lower[d] + off_centre[d] * side - x[d]);
  }
  return formula.value(x, time) > 0;
}

void lagrange_values(const kernels::Rule &nodes, const Point &point, std::vector<double> &values)
{
  const int n = nodes.size;
  double along[3][kernels::max_points];
  for (int d = 0; d < 3; ++d)
    for (int i = 0; i < n; ++i)
    {
      double numerator = 1, denominator = 1;
      for (int k = 0; k < n; ++k)
        if (k != i)
        {
          numerator *= point[d] - nodes.points[k];
          denominator *= nodes.points[i] - nodes.points[k];
        }
      along[d][i] = numerator / denominator;
    }

  values.resize(static_cast<std::size_t>(n) * n * n);
  auto value = values.begin();
  for (int k = 0; k < n; ++k)
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        *value++ = along[0][i] * along[1][j] * along[2][k];
}

namespace
{
/// They find a cut to about 1e-7 of its edge.
constexpr unsigned int n_bisections = 22;
/// In units of a cube of the sub-grid. A smaller facet is rounded to a line, and has no normal.
constexpr double least_area = 1e-12;
/// Likewise: how far from a facet's centre the true boundary is sought, along it and across it.
constexpr double probe_radius = 0.02, probe_reach = 0.25;
/// A true normal more than 60 degrees from the facet's is not trusted.
constexpr double least_cosine = 0.5;

class CellCutter
{
public:
  CellCutter(const Region &region,
             const double time,
             const Geometry &geometry,
             const kernels::Rule &rule)
    : region(region)
    , time(time)
    , geometry(geometry)
    , rule(rule)
    , map_nodes(kernels::gauss_lobatto(static_cast<int>(geometry.degree) + 1))
    , n(geometry.degree + 2)
  {
    for (unsigned int k = 0; k < n; ++k)
    {
      kernels::Rule part = rule;
      for (int q = 0; q < rule.size; ++q)
      {
        part.points[q] = (k + rule.points[q]) / n;
        part.weights[q] /= n;
      }
      to_part.push_back(transposed(interpolation(rule, part)) * weight_matrix(part));
    }
  }

  /// Nothing if the cell lies outside.
  std::optional<RegionCell> cut(const std::size_t cell)
  {
    result = {cell, {}, {}};
    std::vector<Corner> grid;
    std::size_t n_inside = 0;
    for (unsigned int k = 0; k <= n; ++k)
      for (unsigned int j = 0; j <= n; ++j)
        for (unsigned int i = 0; i <= n; ++i)
        {
          const Point point{{1. * i / n, 1. * j / n, 1. * k / n}};
          grid.push_back({point, contains(point)});
          n_inside += grid.back().inside ? 1 : 0;
        }
    if (n_inside == 0)
      return std::nullopt;
    if (n_inside == grid.size())
      return result;

    result.weights.resize(static_cast<std::size_t>(rule.size) * rule.size * rule.size);
    const std::vector<double> ones(result.weights.size(), 1);
    for (unsigned int k = 0; k < n; ++k)
      for (unsigned int j = 0; j < n; ++j)
        for (unsigned int i = 0; i < n; ++i)
        {
          std::array<Corner, 8> corners;
          for (unsigned int v = 0; v < 8; ++v)
            corners[v] = grid[i + v % 2 + (n + 1) * (j + v / 2 % 2 + (n + 1) * (k + v / 4))];
          if (std::all_of(corners.begin(), corners.end(), [](const Corner &c) { return c.inside; }))
            add_tensor_product(
              to_part[i], to_part[j], to_part[k], ones.data(), result.weights.data());
          else
            cut_cube(corners);
        }
    return std::move(result);
  }

private:
  struct Corner
  {
    Point point;
    bool inside;
  };

  bool contains(const Point &reference)
  {
    Point x{};
    if (geometry.is_cartesian(result.cell))
      for (unsigned int e = 0; e < 3; ++e)
      {
        const double *nodes = geometry.nodes(result.cell, e);
        x[e] = nodes[0];
        for (unsigned int d = 0, end = geometry.degree; d < 3; ++d, end *= geometry.degree + 1)
          x[e] += reference[d] * (nodes[end] - nodes[0]);
      }
    else
    {
      lagrange_values(map_nodes, reference, values);
      for (unsigned int e = 0; e < 3; ++e)
        for (std::size_t i = 0; i < values.size(); ++i)
          x[e] += values[i] * geometry.nodes(result.cell, e)[i];
    }
    return region.contains(x, time);
  }

  Point crossing(Point inside, Point outside)
  {
    for (unsigned int step = 0; step < n_bisections; ++step)
    {
      const Point middle = 0.5 * (inside + outside);
      (contains(middle) ? inside : outside) = middle;
    }
    return 0.5 * (inside + outside);
  }

  void cut_cube(const std::array<Corner, 8> &corners)
  {
    // One tetrahedron for each path along edges from the first corner to the last.
    for (const unsigned int first : {1, 2, 4})
      for (const unsigned int second : {1, 2, 4})
        if (first != second)
          cut_tetrahedron({{corners[0], corners[first], corners[first + second], corners[7]}});
  }

  void cut_tetrahedron(std::array<Corner, 4> corners)
  {
    const auto n_inside =
      std::partition(corners.begin(), corners.end(), [](const Corner &c) { return c.inside; }) -
      corners.begin();
    const Point &a = corners[0].point, &b = corners[1].point, &c = corners[2].point,
                &d = corners[3].point;
    if (n_inside == 1)
    {
      const Point ab = crossing(a, b), ac = crossing(a, c), ad = crossing(a, d);
      add_tetrahedron({{a, ab, ac, ad}});
      add_facet(ab, ac, ad, d - a);
    }
    else if (n_inside == 2)
    {
      const Point ac = crossing(a, c), ad = crossing(a, d), bc = crossing(b, c),
                  bd = crossing(b, d);
      add_prism({{a, ac, ad}}, {{b, bc, bd}});
      add_facet(ac, ad, bd, d - a);
      add_facet(ac, bc, bd, c - b);
    }
    else if (n_inside == 3)
    {
      const Point ad = crossing(a, d), bd = crossing(b, d), cd = crossing(c, d);
      add_prism({{a, b, c}}, {{ad, bd, cd}});
      add_facet(ad, bd, cd, d - a);
    }
    else if (n_inside == 4)
      add_tetrahedron({{a, b, c, d}});
  }

  void add_point(const Point &point, const double weight)
  {
    lagrange_values(rule, point, values);
    for (std::size_t q = 0; q < values.size(); ++q)
      result.weights[q] += weight * values[q];
  }

  void add_tetrahedron(const std::array<Point, 4> &vertices)
  {
    const auto &[a, b, c, d] = vertices;
    const double volume = std::abs(coordinates::determinant(b - a, c - a, d - a)) / 6;
    // The symmetric rule of degree 2.
    const Point centre = 0.25 * (a + b + c + d);
    for (const Point &vertex : vertices)
      add_point(centre + std::sqrt(0.2) * (vertex - centre), volume / 4);
  }

  void add_prism(const std::array<Point, 3> &a, const std::array<Point, 3> &b)
  {
    add_tetrahedron({{a[0], a[1], a[2], b[2]}});
    add_tetrahedron({{a[0], a[1], b[1], b[2]}});
    add_tetrahedron({{a[0], b[0], b[1], b[2]}});
  }

  void add_facet(const Point &a, const Point &b, const Point &c, const Point &outwards)
  {
    const Point area = 0.5 * cross(b - a, c - a), centre = (1. / 3) * (a + b + c);
    const double size = norm(area), width = 1. / n;
    if (size < least_area * width * width)
      return;
    result.facets.push_back({centre, area});

    // A flat facet has the boundary's normal only to first order, which would show as flux through
    // a flux surface. Four more cuts close to its centre give the true normal and the bulge.
    const Point normal = std::copysign(1 / size, dot(area, outwards)) * area,
                along = (1 / norm(b - a)) * (b - a), across = cross(normal, along);
    const double radius = probe_radius * width, reach = probe_reach * width;
    const std::array<Point, 4> offsets{
      {radius * along, -radius * along, radius * across, -radius * across}};
    std::array<Point, 4> probes;
    for (unsigned int k = 0; k < 4; ++k)
    {
      Point inside = centre + offsets[k] - reach * normal,
            outside = centre + offsets[k] + reach * normal;
      // Beyond the cell the formula may not be defined.
      for (Point *end : {&inside, &outside})
        for (double &coordinate : *end)
          coordinate = std::clamp(coordinate, 0., 1.);
      if (!contains(inside) || contains(outside))
        return;
      probes[k] = crossing(inside, outside);
    }
    const Point true_normal = cross(probes[1] - probes[0], probes[3] - probes[2]),
                true_centre = 0.25 * (probes[0] + probes[1] + probes[2] + probes[3]);
    const double projected = std::abs(dot(true_normal, normal));
    if (projected <= least_cosine * norm(true_normal))
      return;
    result.facets.back() = {true_centre, size / projected * true_normal};
    // The mean height of a parabolic cap over a triangle is 3/4 of that at its centre.
    add_point(centre, 0.75 * size * dot(true_centre - centre, normal));
  }

  const Region &region;
  const double time;
  const Geometry &geometry;
  const kernels::Rule rule, map_nodes;
  /// The sub-grid's cubes per direction.
  const unsigned int n;
  /// Times ones, these integrate the rule's Lagrange polynomials over each interval of it.
  std::vector<kernels::Matrix1D> to_part;

  RegionCell result{};
  std::vector<double> values;
};
} // namespace

std::vector<RegionCell> cut_cells(const Region &region,
                                  const double time,
                                  const Geometry &geometry,
                                  const kernels::Rule &rule)
{
  CellCutter cutter(region, time, geometry, rule);
  std::vector<RegionCell> result;
  for (std::size_t cell = 0; cell < geometry.n_cells; ++cell)
    if (auto part = cutter.cut(cell))
      result.push_back(std::move(*part));
  return result;
}
} // namespace helicity_mhd
