#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/mesh/coarse_topology.h>

#include <boost/pending/disjoint_sets.hpp>

namespace helicity_mhd
{
namespace
{
using namespace coordinates;

/// What is left of translations that cancel, relative to them. The Gmsh reader allows as much.
constexpr double round_off = 1e-6;

/// The sets of vertices in which one value of a potential decides the others: it is the same along
/// the boundaries, and a periodic translation adds a fixed amount.
struct Ties
{
  /// For each vertex, the first of its set, and the translations that lead from there to it.
  std::vector<unsigned int> roots;
  std::vector<Point> shifts;
  /// The translations along which a set closes on itself.
  std::vector<Point> cycles;

  Ties(const CoarseMesh &mesh, const std::vector<FaceKey> &faces)
    : roots(mesh.vertices.size(), no_vertex)
    , shifts(mesh.vertices.size())
  {
    std::multimap<unsigned int, std::pair<unsigned int, Point>> steps;
    const auto tie = [&](const unsigned int from, const unsigned int to, const Point &shift) {
      steps.emplace(from, std::pair(to, shift));
      steps.emplace(to, std::pair(from, -1 * shift));
    };
    for (const FaceKey &face : faces)
      for (unsigned int i = 1; i < 4; ++i)
        tie(face[0], face[i], {});
    for (const PeriodicPair &pair : mesh.periodic_pairs)
      for (unsigned int i = 0; i < 4; ++i)
        tie(pair.original[i], pair.copy[i], pair.translation);

    std::vector<unsigned int> front;
    for (unsigned int root = 0; root < roots.size(); ++root)
    {
      if (roots[root] == no_vertex)
        front.push_back(roots[root] = root);
      while (!front.empty())
      {
        const unsigned int from = front.back();
        front.pop_back();
        for (auto [step, end] = steps.equal_range(from); step != end; ++step)
        {
          const auto &[to, translation] = step->second;
          const Point shift = shifts[from] + translation;
          if (roots[to] == no_vertex)
          {
            roots[to] = root;
            shifts[to] = shift;
            front.push_back(to);
          }
          else if (norm(shift - shifts[to]) >
                   round_off * (norm(shifts[from]) + norm(translation) + norm(shifts[to])))
            cycles.push_back(shift - shifts[to]);
        }
      }
    }
  }
};

/// Orthonormal, in the span of the translations and at right angles to the @p cycles.
std::vector<Point> open_directions(const CoarseMesh &mesh, const std::vector<Point> &cycles)
{
  std::vector<Point> basis;
  const auto extend = [&](const Point &direction) {
    Point rest = direction;
    for (const Point &earlier : basis)
      rest = rest - dot(rest, earlier) * earlier;
    if (norm(rest) > round_off * norm(direction))
      basis.push_back(1 / norm(rest) * rest);
  };
  for (const Point &cycle : cycles)
    extend(cycle);
  const auto n_closed = static_cast<std::ptrdiff_t>(basis.size());
  for (const PeriodicPair &pair : mesh.periodic_pairs)
    extend(pair.translation);
  return {basis.begin() + n_closed, basis.end()};
}
} // namespace

std::vector<std::vector<double>> find_potentials(const CoarseMesh &mesh,
                                                 const BoundarySet &boundaries)
{
  std::vector<FaceKey> faces;
  for (const auto &[face, id] : mesh.boundary_ids)
    if (boundaries.count(id) > 0)
      faces.push_back(face);
  const Ties ties(mesh, faces);
  const std::size_t n = mesh.vertices.size();

  std::vector<std::vector<double>> potentials;
  for (const Point &direction : open_directions(mesh, ties.cycles))
  {
    std::vector<double> &values = potentials.emplace_back(n);
    for (std::size_t v = 0; v < n; ++v)
      values[v] = dot(direction, mesh.vertices[ties.roots[v]] - mesh.vertices[0] + ties.shifts[v]);
  }

  boost::disjoint_sets_with_storage<> bodies(n);
  for (std::size_t v = 0; v < n; ++v)
    bodies.union_set(v, std::size_t{ties.roots[v]});
  for (const auto &cell : mesh.cells)
    for (const std::size_t v : cell)
      bodies.union_set(v, std::size_t{cell[0]});

  std::set<std::size_t> seen_pieces, seen_bodies;
  for (const FaceKey &face : faces)
    if (const std::size_t piece = ties.roots[face[0]];
        seen_pieces.insert(piece).second && !seen_bodies.insert(bodies.find_set(piece)).second)
    {
      std::vector<double> &values = potentials.emplace_back(n);
      for (std::size_t v = 0; v < n; ++v)
        values[v] = ties.roots[v] == piece ? 1 : 0;
    }
  return potentials;
}
} // namespace helicity_mhd
