#pragma once

#include <helicity_mhd/elements/coarse_mesh.h>
#include <helicity_mhd/elements/coordinates.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>

/// Small meshes, and measures of a mesh that share no code with the reader.
namespace helicity_mhd::samples
{
using namespace coordinates;

/// Writes format 2.2. Node i has the tag i + 1 and is on line 6 + i.
struct GmshFile
{
  std::vector<Point> nodes;
  std::vector<std::pair<int, std::vector<unsigned int>>> elements;
  /// By element; the others are in group 1.
  std::map<std::size_t, int> groups;
  /// Follows the elements.
  std::string more_sections;

  unsigned int node(const Point &point, const bool shared = true)
  {
    const auto known = std::find(nodes.begin(), nodes.end(), point);
    if (shared && known != nodes.end())
      return known - nodes.begin() + 1;
    nodes.push_back(point);
    return nodes.size();
  }

  GmshFile &cube(const Point &origin = {}, const double size = 1, const bool shared = true)
  {
    const Point offsets[] = {
      {0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};
    elements.push_back({5, {}});
    for (const Point &offset : offsets)
      elements.back().second.push_back(node(origin + size * offset, shared));
    return *this;
  }

  /// On the unit triangle in the plane z = 0.
  GmshFile &tetrahedron(const Point &apex = {0, 0, 1})
  {
    elements.push_back({4, {node({0, 0, 0}), node({1, 0, 0}), node({0, 1, 0}), node(apex)}});
    if (apex[2] < 0)
      std::swap(elements.back().second[0], elements.back().second[1]);
    return *this;
  }

  /// The half of a cube that holds its origin.
  GmshFile &prism(const Point &origin = {})
  {
    const Point offsets[] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}};
    elements.push_back({6, {}});
    for (const Point &offset : offsets)
      elements.back().second.push_back(node(origin + offset));
    return *this;
  }

  /// A triangle or a quadrilateral in a physical surface.
  GmshFile &face(const int group, const std::vector<Point> &corners)
  {
    groups[elements.size()] = group;
    elements.push_back({corners.size() == 3 ? 2 : 3, {}});
    for (const Point &corner : corners)
      elements.back().second.push_back(node(corner));
    return *this;
  }

  /// Stretches along the axes, turns about x and z, shifts along the diagonal and changes the unit.
  GmshFile &place(const double unit, const Point &stretch, const double angle, const double shift)
  {
    const double c = std::cos(angle), s = std::sin(angle);
    for (Point &x : nodes)
    {
      x = {stretch[0] * x[0], stretch[1] * x[1], stretch[2] * x[2]};
      x = {x[0], c * x[1] - s * x[2], s * x[1] + c * x[2]};
      x = unit * Point{c * x[0] - s * x[1] + shift, s * x[0] + c * x[1] + shift, x[2] + shift};
    }
    return *this;
  }

  std::string text() const
  {
    std::ostringstream out;
    out.precision(17);
    out << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" << nodes.size() << '\n';
    for (std::size_t i = 0; i < nodes.size(); ++i)
      out << i + 1 << ' ' << nodes[i][0] << ' ' << nodes[i][1] << ' ' << nodes[i][2] << '\n';
    out << "$EndNodes\n$Elements\n" << elements.size() << '\n';
    for (std::size_t i = 0; i < elements.size(); ++i)
    {
      out << i + 1 << ' ' << elements[i].first << " 2 " << (groups.count(i) ? groups.at(i) : 1)
          << " 1";
      for (const unsigned int tag : elements[i].second)
        out << ' ' << tag;
      out << '\n';
    }
    out << "$EndElements\n" << more_sections;
    return out.str();
  }
};

/// A ring of square cross-section that closes after half a turn, like a Moebius strip.
inline CoarseMesh twisted_ring()
{
  constexpr unsigned int n = 12;
  CoarseMesh mesh;
  for (unsigned int i = 0; i < n; ++i)
  {
    const double angle = 2 * M_PI * i / n, c = std::cos(angle / 2), s = std::sin(angle / 2);
    for (const double a : {-0.5, 0.5})
      for (const double b : {-0.5, 0.5})
      {
        const double radius = 4 + c * a - s * b;
        mesh.vertices.push_back(
          {radius * std::cos(angle), radius * std::sin(angle), s * a + c * b});
      }
    auto &cell = mesh.cells.emplace_back();
    for (unsigned int v = 0; v < 4; ++v)
    {
      cell[v] = 4 * i + v;
      cell[v + 4] = i + 1 < n ? 4 * (i + 1) + v : 3 - v;
    }
  }
  return mesh;
}

inline double least_corner_jacobian(const CoarseMesh &mesh)
{
  double least = 1e300;
  for (const auto &cell : mesh.cells)
    for (unsigned int v = 0; v < 8; ++v)
    {
      const auto edge = [&](const unsigned int step) {
        return mesh.vertices[cell[v | step]] - mesh.vertices[cell[v & ~step]];
      };
      least = std::min(least, determinant(edge(1), edge(2), edge(4)));
    }
  return least;
}

/// With the curvature. Three Gauss points are exact for a triquadratic map.
inline double volume(const CoarseMesh &mesh)
{
  const std::pair<double, double> rule[] = {
    {0.5 - std::sqrt(0.15), 5. / 18}, {0.5, 8. / 18}, {0.5 + std::sqrt(0.15), 5. / 18}};
  double sum = 0;
  for (unsigned int c = 0; c < mesh.cells.size(); ++c)
  {
    const auto at = [&](const double x, const double y, const double z) {
      Point point = mesh.curvature.count(c) > 0 ? mesh.curvature.at(c).at({x, y, z}) : Point{};
      for (unsigned int v = 0; v < 8; ++v)
        point = point + (v & 1 ? x : 1 - x) * (v & 2 ? y : 1 - y) * (v & 4 ? z : 1 - z) *
                          mesh.vertices[mesh.cells[c][v]];
      return point;
    };
    for (const auto &[x, u] : rule)
      for (const auto &[y, v] : rule)
        for (const auto &[z, w] : rule)
          sum += u * v * w *
                 determinant(at(x + 0.5, y, z) - at(x - 0.5, y, z),
                             at(x, y + 0.5, z) - at(x, y - 0.5, z),
                             at(x, y, z + 0.5) - at(x, y, z - 0.5));
  }
  return sum;
}

/// Vertices less edges plus faces less cells: 1 for a ball and 0 for a solid torus.
inline int euler_characteristic(const CoarseMesh &mesh)
{
  std::set<std::set<unsigned int>> edges, faces;
  for (const auto &cell : mesh.cells)
    for (unsigned int v = 0; v < 8; ++v)
      for (const unsigned int step : {1, 2, 4})
      {
        const unsigned int other = step == 4 ? 1 : 2 * step;
        edges.insert({cell[v], cell[v ^ step]});
        faces.insert({cell[v], cell[v ^ step], cell[v ^ other], cell[v ^ step ^ other]});
      }
  return static_cast<int>(mesh.vertices.size() - edges.size() + faces.size() - mesh.cells.size());
}

inline bool edge_directions_agree(const CoarseMesh &mesh)
{
  std::set<std::pair<unsigned int, unsigned int>> edges;
  for (const auto &cell : mesh.cells)
    for (unsigned int v = 0; v < 8; ++v)
      for (const unsigned int step : {1, 2, 4})
        edges.emplace(cell[v & ~step], cell[v | step]);
  return std::none_of(edges.begin(), edges.end(), [&](const auto &edge) {
    return edges.count({edge.second, edge.first}) > 0;
  });
}
} // namespace helicity_mhd::samples
