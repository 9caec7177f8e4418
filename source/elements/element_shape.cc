#include <helicity_mhd/elements/element_shape.h>

#include <algorithm>
#include <bitset>

namespace helicity_mhd
{
namespace
{
using Corners = ElementShape::Corners;

Corners set_of(const Ring &face)
{
  Corners result = 0;
  for (const unsigned int corner : face)
    result |= corner == no_vertex ? 0 : 1U << corner;
  return result;
}

constexpr Corners edge(const unsigned int a, const unsigned int b)
{
  return 1U << a | 1U << b;
}

double size_of(const Corners corners)
{
  return static_cast<double>(std::bitset<8>(corners).count());
}
} // namespace

// clang-format off
const ElementShape ElementShape::tetrahedron{
  4,
  {{0, 2, 1, no_vertex}, {0, 1, 3, no_vertex}, {0, 3, 2, no_vertex}, {1, 2, 3, no_vertex}},
  {{1, 2, 3}, {0, 3, 2}, {3, 0, 1}, {2, 1, 0}},
  {edge(0, 1), edge(1, 2), edge(0, 2), edge(0, 3), edge(2, 3), edge(1, 3)}};

const ElementShape ElementShape::prism{
  6,
  {{0, 2, 1, no_vertex}, {3, 4, 5, no_vertex}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}},
  {{1, 2, 3}, {2, 0, 4}, {0, 1, 5}, {5, 4, 0}, {3, 5, 1}, {4, 3, 2}},
  {edge(0, 1), edge(0, 2), edge(0, 3), edge(1, 2), edge(1, 4), edge(2, 5),
   edge(3, 4), edge(3, 5), edge(4, 5),
   edge(0, 1) | edge(3, 4), edge(0, 2) | edge(3, 5), edge(1, 2) | edge(4, 5)}};

const ElementShape ElementShape::hexahedron{
  8,
  {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}},
  {{1, 2, 4}, {3, 0, 5}, {0, 3, 6}, {2, 1, 7}, {6, 5, 0}, {4, 7, 1}, {7, 4, 2}, {5, 6, 3}},
  {edge(0, 1), edge(0, 2), edge(0, 4), edge(1, 3), edge(1, 5), edge(2, 3),
   edge(3, 7), edge(2, 6), edge(4, 5), edge(4, 6), edge(5, 7), edge(6, 7),
   edge(0, 1) | edge(2, 3), edge(0, 1) | edge(4, 5), edge(0, 2) | edge(4, 6),
   edge(1, 3) | edge(5, 7), edge(2, 3) | edge(6, 7), edge(4, 5) | edge(6, 7), 0xFF}};
// clang-format on

ElementShape::Patch ElementShape::child(const unsigned int corner) const
{
  Patch patch;
  for (unsigned int v = 0; v < 8; ++v)
  {
    Corners chosen = 1U << corner;
    for (unsigned int d = 0; d < 3; ++d)
      chosen |= (v >> d & 1U) << neighbours[corner][d];

    // The least edge, face or solid that holds them.
    patch[v] = (1U << n_corners) - 1;
    for (const Ring &face : faces)
      if ((chosen & ~set_of(face)) == 0)
        patch[v] &= set_of(face);
  }
  return patch;
}

double ElementShape::bubble(const Corners middle, const Weights &point) const
{
  double value = size_of(middle) * size_of(middle);
  for (const Ring &face : faces)
    if (const Corners on_face = set_of(face); (middle & ~on_face) != 0)
    {
      double distance = 0;
      for (unsigned int v = 0; v < n_corners; ++v)
        distance += on_face >> v & 1U ? 0 : point[v];
      value *= distance;
    }
  return value;
}

ElementShape::Weights ElementShape::centre(const Corners corners)
{
  const double share = 1 / size_of(corners);
  Weights weights;
  for (unsigned int v = 0; v < 8; ++v)
    weights[v] = corners >> v & 1U ? share : 0;
  return weights;
}

ElementShape::Weights ElementShape::point_in(const Patch &patch,
                                             const coordinates::Point &reference)
{
  Weights weights{};
  for (unsigned int v = 0; v < 8; ++v)
  {
    double share = 1 / size_of(patch[v]);
    for (unsigned int d = 0; d < 3; ++d)
      share *= v >> d & 1U ? reference[d] : 1 - reference[d];
    for (unsigned int corner = 0; corner < 8; ++corner)
      weights[corner] += patch[v] >> corner & 1U ? share : 0;
  }
  return weights;
}

std::array<unsigned int, 8> Polyhedron::select(const Corners chosen) const
{
  std::array<unsigned int, 8> result;
  for (unsigned int v = 0; v < 8; ++v)
    result[v] = chosen >> v & 1U ? corners[v] : no_vertex;
  std::sort(result.begin(), result.end());
  return result;
}
} // namespace helicity_mhd
