#include <helicity_mhd/elements/element_splitting.h>

#include <boost/functional/hash.hpp>

#include <unordered_map>

namespace helicity_mhd
{
namespace
{
using namespace coordinates;

/// Adds the centres of edges, faces and elements to a list of vertices, each of them once.
class Centres
{
public:
  /// In ascending order, filled up with no_vertex.
  using Corners = std::array<unsigned int, 8>;

  explicit Centres(std::vector<Point> &vertices)
    : vertices(vertices)
  {}

  unsigned int of(const Corners &corners)
  {
    if (corners[1] == no_vertex)
      return corners[0];

    const auto [entry, is_new] = known.try_emplace(corners, vertices.size());
    if (is_new)
    {
      Point sum{};
      unsigned int n = 0;
      for (; n < 8 && corners[n] != no_vertex; ++n)
        sum = sum + vertices[corners[n]];
      vertices.push_back(1. / n * sum);
    }
    return entry->second;
  }

  /// The quarter or third of @p face at its corner @p i.
  Ring part(const Ring &face, const unsigned int i)
  {
    const unsigned int n = face[3] == no_vertex ? 3 : 4;
    const auto centre = [&](const Ring &vertices) {
      const FaceKey key = face_key(vertices);
      return of({key[0], key[1], key[2], key[3], no_vertex, no_vertex, no_vertex, no_vertex});
    };
    return {face[i],
            centre({face[i], face[(i + 1) % n], no_vertex, no_vertex}),
            centre(face),
            centre({face[i], face[(i + n - 1) % n], no_vertex, no_vertex})};
  }

private:
  std::vector<Point> &vertices;
  std::unordered_map<Corners, unsigned int, boost::hash<Corners>> known;
};
} // namespace

CoarseMesh split_elements(const CoarseMesh &outline, const std::vector<Polyhedron> &elements)
{
  CoarseMesh result{outline.vertices, {}, outline.split_from_tetrahedra};
  Centres centres(result.vertices);
  for (const Polyhedron &element : elements)
  {
    result.split_from_tetrahedra |= element.shape == &ElementShape::tetrahedron;
    for (unsigned int corner = 0; corner < element.shape->n_corners; ++corner)
    {
      const ElementShape::Patch patch = element.shape->child(corner);
      auto &child = result.cells.emplace_back();
      for (unsigned int v = 0; v < 8; ++v)
        child[v] = centres.of(element.select(patch[v]));

      for (unsigned int d = 0; d < 3; ++d)
      {
        const auto face = element.select(patch[7 - (1U << d)]);
        if (const auto id = outline.boundary_ids.find({face[0], face[1], face[2], face[3]});
            id != outline.boundary_ids.end())
          result.boundary_ids.emplace(face_key(child, 2 * d), id->second);
      }
    }
  }

  for (const PeriodicPair &pair : outline.periodic_pairs)
    for (unsigned int i = 0; i < 4 && pair.original[i] != no_vertex; ++i)
      result.periodic_pairs.push_back(
        {centres.part(pair.original, i), centres.part(pair.copy, i), pair.translation});
  return result;
}

CoarseMesh subdivide(const CoarseMesh &mesh)
{
  std::vector<Polyhedron> elements;
  elements.reserve(mesh.cells.size());
  for (const auto &cell : mesh.cells)
    elements.push_back({&ElementShape::hexahedron, cell});
  CoarseMesh result = split_elements(mesh, elements);

  for (const auto &curved : mesh.curvature)
    for (unsigned int corner = 0; corner < 8; ++corner)
      result.curvature[8 * curved.first + corner] =
        curvature_of(ElementShape::hexahedron.child(corner), [&](const auto &weights) {
          Point reference{};
          for (unsigned int v = 0; v < 8; ++v)
            for (unsigned int d = 0; d < 3; ++d)
              reference[d] += v >> d & 1U ? weights[v] : 0;
          return curved.second.at(reference);
        });
  return result;
}
} // namespace helicity_mhd
