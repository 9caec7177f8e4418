#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/mesh/shape.h>

#include <algorithm>
#include <cmath>

namespace helicity_mhd
{
namespace
{
using Geometry = Parameters::Mesh::Geometry;
using coordinates::operator-;

/// Makes a boundary of the faces whose vertices all satisfy @p is_on.
template <typename Predicate>
void add_boundary(Shape &shape, const std::string &name, const Predicate &is_on)
{
  CoarseMesh &mesh = shape.coarse;
  const auto vertex_is_on = [&](const unsigned int v) { return is_on(mesh.vertices[v]); };
  for (const auto &cell : mesh.cells)
    if (std::any_of(cell.begin(), cell.end(), vertex_is_on))
      for (unsigned int f = 0; f < 6; ++f)
        if (const FaceKey face = face_key(cell, f);
            std::all_of(face.begin(), face.end(), vertex_is_on))
          mesh.boundary_ids.emplace(face, shape.boundary_names.size());
  shape.boundary_names.push_back({name});
  shape.preferred_names.push_back(name);
}

/// Makes a flat mesh that spans [0, @p length] periodic in direction @p d.
void join_ends(Shape &shape, const unsigned int d, const double length)
{
  CoarseMesh &mesh = shape.coarse;
  Point translation{};
  shape.period[d] = translation[d] = length;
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

/// The two ends of a flat mesh that spans [0, @p length] in direction @p d.
void add_ends(Shape &shape, const unsigned int d, const double length)
{
  for (const double end : {0., length})
  {
    const std::string name = "xyz"[d] + std::string(end == 0 ? "_min" : "_max");
    if (shape.period[d] > 0)
      shape.periodic_names.push_back(name);
    else
      add_boundary(shape, name, [&](const Point &x) { return x[d] == end; });
  }
}

bool is_on_outer_shell(const Point &flat)
{
  return std::abs(flat[0]) == 1;
}

/// Where the cells of one direction end in [0, 1]. Nothing for equal cells.
std::vector<double> graded_ends(const unsigned int n, const double grading)
{
  if (grading == 1)
    return {};
  std::vector<double> ends{0};
  const unsigned int to_centre = (n - 1) / 2;
  for (unsigned int i = 0; i < n; ++i)
    ends.push_back(ends.back() + std::pow(grading, 1. * std::min(i, n - 1 - i) / to_centre));
  const double total = ends.back();
  for (double &end : ends)
    end /= total;
  return ends;
}

/// Linear in each cell, so that the cells stay rectangular.
double graded(const std::vector<double> &ends, const double x)
{
  if (ends.empty())
    return x;
  const auto n = static_cast<double>(ends.size() - 1);
  const double cell = std::clamp(std::floor(x * n), 0., n - 1), share = x * n - cell;
  const auto i = static_cast<std::size_t>(cell);
  return (1 - share) * ends[i] + share * ends[i + 1];
}

Shape box(const Parameters::Mesh &parameters)
{
  // Every rank keeps the coarse mesh, so common factors of two become refinements.
  Shape shape;
  auto n = parameters.cells;
  for (; n[0] % 2 == 0 && n[1] % 2 == 0 && n[2] % 2 == 0; ++shape.starting_level)
    for (auto &count : n)
      count /= 2;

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

  for (unsigned int d = 0; d < 3; ++d)
  {
    if (parameters.periodic[d])
      join_ends(shape, d, n[d]);
    add_ends(shape, d, n[d]);
  }

  std::array<std::vector<double>, 3> ends;
  for (unsigned int d = 0; d < 3; ++d)
    ends[d] = graded_ends(parameters.cells[d], parameters.grading[d]);

  shape.map = [n,
               ends,
               lower = parameters.lower_corner,
               upper = parameters.upper_corner,
               warp = parameters.warp](Point x) {
    double shift = warp;
    for (unsigned int d = 0; d < 3; ++d)
    {
      x[d] = graded(ends[d], x[d] / n[d]);
      if (warp != 0)
        shift *= std::sin(2 * M_PI * x[d]);
    }
    for (unsigned int d = 0; d < 3; ++d)
      x[d] = lower[d] + (x[d] + shift) * (upper[d] - lower[d]);
    return x;
  };
  return shape;
}

/// Maps [-1, 1]^dim onto the unit ball in the first @p dim coordinates. The inner half stays a
/// cube, whose size evens out the cells.
Point round_off(Point x, const unsigned int dim)
{
  const double core = dim == 2 ? 0.42 : 0.36;
  double shell = 0.5;
  for (unsigned int d = 0; d < dim; ++d)
    shell = std::max(shell, std::abs(x[d]));

  Point on_sphere{};
  for (unsigned int d = 0; d < dim; ++d)
    on_sphere[d] = std::tan(M_PI_4 * x[d] / shell);
  const double length = std::max(1., std::hypot(on_sphere[0], on_sphere[1], on_sphere[2]));
  const double blend = 2 * shell - 1;
  for (unsigned int d = 0; d < dim; ++d)
    x[d] = (1 - blend) * core * x[d] / shell + blend * on_sphere[d] / length;
  return x;
}

Shape ball(const Parameters::Mesh &parameters)
{
  Shape shape;
  for (const double size : {0.5, 1.})
    for (unsigned int v = 0; v < 8; ++v)
      shape.coarse.vertices.push_back(
        {{v & 1U ? size : -size, v & 2U ? size : -size, v & 4U ? size : -size}});

  shape.coarse.cells.push_back({{0, 1, 2, 3, 4, 5, 6, 7}});
  for (unsigned int d = 0; d < 3; ++d)
    for (unsigned int side = 0; side < 2; ++side)
    {
      const unsigned int a = (d + 2 - side) % 3, b = (d + 1 + side) % 3;
      auto &cell = shape.coarse.cells.emplace_back();
      for (unsigned int v = 0; v < 8; ++v)
        cell[v] = (side << d) + (v % 2 << a) + (v / 2 % 2 << b) + v / 4 * 8;
    }
  add_boundary(shape, "surface", is_on_outer_shell);

  shape.map = [radius = parameters.radius](const Point &flat) {
    const Point x = round_off(flat, 3);
    return Point{{radius * x[0], radius * x[1], radius * x[2]}};
  };
  return shape;
}

/// Of a cylinder or torus, so that cells are about as long as wide.
double count_layers(const Parameters::Mesh &parameters)
{
  if (parameters.geometry == Geometry::cylinder)
    return std::max(1., std::round(parameters.length / parameters.radius));
  return 4 * std::ceil(parameters.major_radius / parameters.radius);
}

Shape tube(const Parameters::Mesh &parameters)
{
  constexpr unsigned int quadrilaterals[5][4] = {
    {0, 1, 2, 3}, {1, 5, 3, 7}, {2, 3, 6, 7}, {0, 2, 4, 6}, {0, 4, 1, 5}};
  const auto n_layers = static_cast<unsigned int>(count_layers(parameters));

  Shape shape;
  for (unsigned int k = 0; k <= n_layers; ++k)
    for (const double size : {0.5, 1.})
      for (unsigned int v = 0; v < 4; ++v)
        shape.coarse.vertices.push_back({{v & 1U ? size : -size, v & 2U ? size : -size, 1. * k}});
  for (unsigned int k = 0; k < n_layers; ++k)
    for (const auto &quadrilateral : quadrilaterals)
    {
      auto &cell = shape.coarse.cells.emplace_back();
      for (unsigned int v = 0; v < 8; ++v)
        cell[v] = quadrilateral[v % 4] + 8 * (k + v / 4);
    }

  const bool torus = parameters.geometry == Geometry::torus;
  if (torus || parameters.periodic[2])
    join_ends(shape, 2, n_layers);
  add_boundary(shape, torus ? "surface" : "side", is_on_outer_shell);
  if (!torus)
    add_ends(shape, 2, n_layers);

  shape.map = [=,
               r = parameters.radius,
               major = parameters.major_radius,
               length = parameters.length](const Point &flat) {
    const Point x = round_off(flat, 2);
    const double along = flat[2] / n_layers;
    if (!torus)
      return Point{{r * x[0], r * x[1], length * (along - 0.5)}};
    const double distance = major + r * x[0], angle = 2 * M_PI * along;
    return Point{{distance * std::cos(angle), distance * std::sin(angle), -r * x[1]}};
  };
  return shape;
}

Shape from_file(GmshMesh mesh)
{
  Shape shape;
  shape.boundary_names = std::move(mesh.boundary_names);
  shape.preferred_names = std::move(mesh.preferred_names);
  shape.periodic_names = std::move(mesh.periodic_names);
  shape.notes = std::move(mesh.notes);
  shape.coarse = std::move(static_cast<CoarseMesh &>(mesh));
  shape.map = [](const Point &x) { return x; };
  shape.may_have_handles = true;
  return shape;
}

Shape coarse_shape(const Parameters::Mesh &parameters, const TextReader &read)
{
  if (parameters.geometry == Geometry::box)
    return box(parameters);
  if (parameters.geometry == Geometry::ball)
    return ball(parameters);
  if (parameters.geometry == Geometry::file)
    return from_file(read_gmsh(parameters.file, read));
  return tube(parameters);
}
} // namespace

Shape make_shape(const Parameters::Mesh &parameters, const TextReader &read)
{
  Shape shape = coarse_shape(parameters, read);
  shape.starting_level += parameters.refinements;
  return shape;
}

double count_starting_cells(const Parameters::Mesh &parameters, const TextReader &read)
{
  const double children = std::pow(8., parameters.refinements);
  if (parameters.geometry == Geometry::box)
    return children * parameters.cells[0] * parameters.cells[1] * parameters.cells[2];
  if (parameters.geometry == Geometry::cylinder || parameters.geometry == Geometry::torus)
    return children * 5 * count_layers(parameters);
  return children * static_cast<double>(coarse_shape(parameters, read).coarse.cells.size());
}
} // namespace helicity_mhd
