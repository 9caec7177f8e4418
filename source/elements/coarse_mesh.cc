#include <helicity_mhd/elements/coarse_mesh.h>
#include <helicity_mhd/elements/coordinates.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
using namespace coordinates;

/// Replaces each of @p vertices by the one that has in @p to the place that it has in @p from.
Ring carry(Ring vertices, const Ring &from, const Ring &to)
{
  for (unsigned int &vertex : vertices)
    vertex = to[std::find(from.begin(), from.end(), vertex) - from.begin()];
  return vertices;
}

double cell_distortion(const std::vector<Point> &vertices, const std::array<unsigned int, 8> &cell)
{
  double sum = 0;
  for (const unsigned int step : {1, 2, 4})
  {
    Point mean{};
    for (unsigned int v = 0; v < 8; ++v)
      if (!(v & step))
        mean = mean + 0.25 * (vertices[cell[v + step]] - vertices[cell[v]]);
    for (unsigned int v = 0; v < 8; ++v)
      if (!(v & step))
      {
        const Point difference = vertices[cell[v + step]] - vertices[cell[v]] - mean;
        sum += dot(difference, difference) / dot(mean, mean);
      }
  }
  return std::sqrt(sum / 12);
}
} // namespace

FaceKey face_key(Ring vertices)
{
  std::sort(vertices.begin(), vertices.end());
  return vertices;
}

Ring face_ring(const std::array<unsigned int, 8> &cell, const unsigned int face)
{
  const unsigned int d = face / 2, first = face % 2 << d;
  const unsigned int a = 1U << (d + 1) % 3, b = 1U << (d + 2) % 3;
  return {cell[first], cell[first + a], cell[first + a + b], cell[first + b]};
}

FaceKey face_key(const std::array<unsigned int, 8> &cell, const unsigned int face)
{
  return face_key(face_ring(cell, face));
}

Point Curvature::at(const Point &reference) const
{
  const auto parabola = [](const double x, const Point *values) {
    return (1 - x) * (1 - 2 * x) * values[0] + 4 * x * (1 - x) * values[1] +
           x * (2 * x - 1) * values[2];
  };
  Point lines[9], planes[3];
  for (std::size_t i = 0; i < 9; ++i)
    lines[i] = parabola(reference[0], &offsets[3 * i]);
  for (std::size_t i = 0; i < 3; ++i)
    planes[i] = parabola(reference[1], &lines[3 * i]);
  return parabola(reference[2], planes);
}

void CoarseMesh::turn_cell(const unsigned int cell, const std::array<unsigned int, 8> &turned)
{
  if (const auto entry = curvature.find(cell); entry != curvature.end())
  {
    // Where a vertex was among the 27 points. Half way between two is half way between those.
    const auto place = [&](const unsigned int v) {
      const auto old =
        std::find(cells[cell].begin(), cells[cell].end(), turned[v]) - cells[cell].begin();
      return 2 * (old % 2 + old / 2 % 2 * 3 + old / 4 * 9);
    };
    const Curvature before = entry->second;
    const auto origin = place(0), x = (place(1) - origin) / 2, y = (place(2) - origin) / 2,
               z = (place(4) - origin) / 2;
    for (int n = 0; n < 27; ++n)
      entry->second.offsets[n] = before.offsets[origin + n % 3 * x + n / 3 % 3 * y + n / 9 * z];
  }
  cells[cell] = turned;
}

PeriodicImages::PeriodicImages(const std::vector<PeriodicPair> &pairs)
{
  for (const PeriodicPair &pair : pairs)
  {
    const Ring &a = pair.original, &b = pair.copy;
    join(a, b);
    for (unsigned int i = 0, n = a[3] == no_vertex ? 3 : 4; i < n; ++i)
    {
      const unsigned int j = (i + 1) % n;
      join({a[i], a[j], no_vertex, no_vertex}, {b[i], b[j], no_vertex, no_vertex});
      join({a[i], no_vertex, no_vertex, no_vertex}, {b[i], no_vertex, no_vertex, no_vertex});
    }
  }
}

std::optional<PeriodicImages::Vertices> PeriodicImages::find(const Vertices &vertices) const
{
  Vertices image = vertices;
  for (auto entry = earlier.find(face_key(image)); entry != earlier.end();
       entry = earlier.find(face_key(image)))
  {
    if (entry->first == entry->second)
      return image;
    image = carry(image, entry->first, entry->second);
  }
  return std::nullopt;
}

void PeriodicImages::join(const Vertices &a, const Vertices &b)
{
  Vertices kept = first(a), other = first(b);
  if (face_key(other) < face_key(kept))
    std::swap(kept, other);
  earlier[face_key(other)] = carry(face_key(other), other, kept);
  earlier[face_key(kept)] = face_key(kept);
}

double distortion(const CoarseMesh &mesh)
{
  double sum = 0;
  for (const auto &cell : mesh.cells)
    sum += cell_distortion(mesh.vertices, cell);
  return mesh.cells.empty() ? 0 : sum / mesh.cells.size();
}
} // namespace helicity_mhd
