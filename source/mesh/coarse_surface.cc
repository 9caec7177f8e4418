#include <helicity_mhd/elements/element_shape.h>
#include <helicity_mhd/mesh/coarse_topology.h>

#include <boost/pending/disjoint_sets.hpp>

namespace helicity_mhd
{
CoarseSurface::CoarseSurface(const CoarseMesh &mesh, const BoundarySet &boundaries)
{
  const std::vector<Ring> &rings = ElementShape::hexahedron.faces;
  const PeriodicImages images(mesh.periodic_pairs);
  std::vector<bool> on_surface(mesh.vertices.size());
  for (const auto &[key, id] : mesh.boundary_ids)
    for (const unsigned int vertex : key)
      on_surface[vertex] = on_surface[vertex] || boundaries.count(id) > 0;

  std::map<std::pair<unsigned int, unsigned int>, std::pair<std::size_t, unsigned int>> open_edges;
  for (unsigned int c = 0; c < mesh.cells.size(); ++c)
    for (unsigned int f = 0; f < 6; ++f)
    {
      const auto &v = mesh.cells[c];
      const auto id = on_surface[v[rings[f][0]]] ? mesh.boundary_ids.find(face_key(v, f))
                                                 : mesh.boundary_ids.end();
      if (id == mesh.boundary_ids.end() || boundaries.count(id->second) == 0)
        continue;
      const std::array ring{v[rings[f][0]], v[rings[f][1]], v[rings[f][2]], v[rings[f][3]]};
      for (unsigned int i = 0; i < 4; ++i)
      {
        const auto edge = images.first({ring[i], ring[(i + 1) % 4], no_vertex, no_vertex});
        if (const auto other = open_edges.find({edge[1], edge[0]}); other != open_edges.end())
          seams.push_back({faces.size(), other->second.first, i, other->second.second});
        else
          open_edges[{edge[0], edge[1]}] = {faces.size(), i};
      }
      faces.push_back({c, f, id->second, ring});
    }
}

std::vector<unsigned int> CoarseSurface::pieces() const
{
  boost::disjoint_sets_with_storage<> sets(faces.size());
  for (const Seam &seam : seams)
    sets.union_set(seam.first, seam.second);

  std::map<std::size_t, unsigned int> numbers;
  std::vector<unsigned int> result(faces.size());
  for (std::size_t f = 0; f < faces.size(); ++f)
    result[f] = numbers.emplace(sets.find_set(f), numbers.size()).first->second;
  return result;
}
} // namespace helicity_mhd
