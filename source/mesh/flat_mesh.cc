#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/mesh/flat_mesh.h>

#include <algorithm>
#include <numeric>

namespace helicity_mhd
{
using coordinates::operator-;

Shape lattice(const std::array<unsigned int, 3> &n)
{
  Shape shape;
  for (unsigned int k = 0; k <= n[2]; ++k)
    for (unsigned int j = 0; j <= n[1]; ++j)
      for (unsigned int i = 0; i <= n[0]; ++i)
      {
        shape.coarse.vertices.push_back({{1. * i, 1. * j, 1. * k}});
        if (i == n[0] || j == n[1] || k == n[2])
          continue;
        auto &cell = shape.coarse.cells.emplace_back();
        for (unsigned int v = 0; v < 8; ++v)
          cell[v] = i + v % 2 + (n[0] + 1) * (j + v / 2 % 2 + (n[1] + 1) * (k + v / 4));
      }
  return shape;
}

double flat_radius(const unsigned int ring, const unsigned int n_rings)
{
  return 0.5 + 0.5 * ring / n_rings;
}

Shape tube(const unsigned int n_layers, const unsigned int n_rings)
{
  constexpr unsigned int quadrilaterals[5][4] = {
    {0, 1, 2, 3}, {1, 5, 3, 7}, {2, 3, 6, 7}, {0, 2, 4, 6}, {0, 4, 1, 5}};
  Shape shape;
  for (unsigned int k = 0; k <= n_layers; ++k)
    for (unsigned int ring = 0; ring <= n_rings; ++ring)
      for (unsigned int v = 0; v < 4; ++v)
      {
        const double size = flat_radius(ring, n_rings);
        shape.coarse.vertices.push_back({{v & 1U ? size : -size, v & 2U ? size : -size, 1. * k}});
      }
  for (unsigned int k = 0; k < n_layers; ++k)
    for (unsigned int ring = 0; ring < n_rings; ++ring)
      for (unsigned int q = ring == 0 ? 0 : 1; q < 5; ++q)
      {
        auto &cell = shape.coarse.cells.emplace_back();
        for (unsigned int v = 0; v < 8; ++v)
          cell[v] = quadrilaterals[q][v % 4] + 4 * (ring + (n_rings + 1) * (k + v / 4));
      }
  return shape;
}

Shape nested_cubes(const unsigned int n_rings, const bool core)
{
  Shape shape;
  for (unsigned int ring = 0; ring <= n_rings; ++ring)
    for (unsigned int v = 0; v < 8; ++v)
    {
      const double size = flat_radius(ring, n_rings);
      shape.coarse.vertices.push_back(
        {{v & 1U ? size : -size, v & 2U ? size : -size, v & 4U ? size : -size}});
    }

  if (core)
    shape.coarse.cells.push_back({{0, 1, 2, 3, 4, 5, 6, 7}});
  for (unsigned int ring = 0; ring < n_rings; ++ring)
    for (unsigned int face = 0; face < 6; ++face)
    {
      const unsigned int d = face / 2, side = face % 2;
      const unsigned int a = (d + 2 - side) % 3, b = (d + 1 + side) % 3;
      auto &cell = shape.coarse.cells.emplace_back();
      for (unsigned int v = 0; v < 8; ++v)
        cell[v] = (side << d) + (v % 2 << a) + (v / 2 % 2 << b) + (ring + v / 4) * 8;
    }
  return shape;
}

std::vector<double> ends_of(const std::vector<double> &widths)
{
  std::vector<double> ends{0};
  std::partial_sum(widths.begin(), widths.end(), std::back_inserter(ends));
  const double total = ends.back();
  for (double &end : ends)
    end /= total;
  return ends;
}

std::vector<double> graded_ends(const unsigned int n, const double grading)
{
  if (grading == 1)
    return {};
  std::vector<double> widths(n);
  const unsigned int to_centre = (n - 1) / 2;
  for (unsigned int i = 0; i < n; ++i)
    widths[i] = std::pow(grading, 1. * std::min(i, n - 1 - i) / to_centre);
  return ends_of(widths);
}

double graded(const std::vector<double> &ends, const double x)
{
  if (ends.empty())
    return x;
  const auto n = static_cast<double>(ends.size() - 1);
  const double cell = std::clamp(std::floor(x * n), 0., n - 1), share = x * n - cell;
  const auto i = static_cast<std::size_t>(cell);
  return (1 - share) * ends[i] + share * ends[i + 1];
}

std::vector<double> radial_ends(const Parameters::Mesh &parameters)
{
  const unsigned int n = parameters.radial_cells;
  if (parameters.radial_grading == 1)
    return {};
  std::vector<double> widths;
  for (unsigned int to_wall = n; to_wall-- > 0;)
    widths.push_back(std::pow(parameters.radial_grading, to_wall / (n - 1.)));
  return ends_of(widths);
}

unsigned int
add_boundary(Shape &shape, const std::string &name, const std::function<bool(const Point &)> &is_on)
{
  const auto id = static_cast<unsigned int>(shape.boundary_names.size());
  CoarseMesh &mesh = shape.coarse;
  const auto vertex_is_on = [&](const unsigned int v) { return is_on(mesh.vertices[v]); };
  for (const auto &cell : mesh.cells)
    if (std::any_of(cell.begin(), cell.end(), vertex_is_on))
      for (unsigned int f = 0; f < 6; ++f)
        if (const FaceKey face = face_key(cell, f);
            std::all_of(face.begin(), face.end(), vertex_is_on))
          mesh.boundary_ids.emplace(face, id);
  shape.boundary_names.push_back({name});
  shape.preferred_names.push_back(name);
  return id;
}

void join_ends(Shape &shape, const unsigned int d, const double length)
{
  CoarseMesh &mesh = shape.coarse;
  Point translation{};
  shape.period[d] = translation[d] = length;
  shape.straight_flows.push_back({d, {}});
  std::map<Point, unsigned int> far_end;
  for (unsigned int v = 0; v < mesh.vertices.size(); ++v)
    if (mesh.vertices[v][d] == length)
      far_end[mesh.vertices[v] - translation] = v;
  for (const auto &cell : mesh.cells)
    if (mesh.vertices[cell[0]][d] == 0)
    {
      PeriodicPair pair{face_ring(cell, 2 * d), {}, translation};
      for (unsigned int i = 0; i < 4; ++i)
        pair.copy[i] = far_end.at(mesh.vertices[pair.original[i]]);
      mesh.periodic_pairs.push_back(pair);
    }
}

void add_ends(Shape &shape, const unsigned int d, const double length, const bool is_periodic)
{
  const std::string lower = "xyz"[d] + std::string("_min"), upper = "xyz"[d] + std::string("_max");
  if (is_periodic)
  {
    shape.periodic_names.insert(shape.periodic_names.end(), {lower, upper});
    return join_ends(shape, d, length);
  }
  const BoundarySet ends{
    add_boundary(shape, lower, [&](const Point &x) { return x[d] == 0; }),
    add_boundary(shape, upper, [&](const Point &x) { return x[d] == length; })};
  shape.straight_flows.push_back({d, ends});
}

Point round_off(Point x, const unsigned int dim, const std::vector<double> &ends)
{
  const double core = dim == 2 ? 0.42 : 0.36;
  double shell = 0.5;
  for (unsigned int d = 0; d < dim; ++d)
    shell = std::max(shell, std::abs(x[d]));

  Point on_sphere{};
  for (unsigned int d = 0; d < dim; ++d)
    on_sphere[d] = std::tan(M_PI_4 * x[d] / shell);
  const double length = std::max(1., std::hypot(on_sphere[0], on_sphere[1], on_sphere[2]));
  const double blend = graded(ends, 2 * shell - 1);
  for (unsigned int d = 0; d < dim; ++d)
    x[d] = (1 - blend) * core * x[d] / shell + blend * on_sphere[d] / length;
  return x;
}

void add_round_wall(Shape &shape, const std::string &name)
{
  shape.curved.insert(
    add_boundary(shape, name, [](const Point &x) { return std::abs(x[0]) == 1; }));
}
} // namespace helicity_mhd
