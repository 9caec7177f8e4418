// Tree and cotree: each interior face outside a spanning tree of the cells closes a loop, and the
// loops through the faces round an interior line add up to a curl. The faces that these relations
// cannot eliminate belong to the handles.
#include <helicity_mhd/mesh/coarse_topology.h>
#include <helicity_mhd/mesh/walls.h>

#include <algorithm>
#include <map>
#include <optional>
#include <queue>

namespace helicity_mhd
{
namespace
{
struct Side
{
  unsigned int cell, face;
};

struct Face
{
  std::vector<Side> sides;
  std::array<std::size_t, 4> lines{};
  bool settled = false;
};

struct Line
{
  std::vector<std::size_t> faces;
  bool on_wall = false;
};

class DualGraph
{
public:
  explicit DualGraph(const CoarseMesh &mesh)
    : images(mesh.periodic_pairs)
    , faces_of_cell(mesh.cells.size())
    , towards_root(mesh.cells.size(), none)
  {
    std::map<FaceKey, std::size_t> face_numbers;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      for (unsigned int f = 0; f < 6; ++f)
      {
        const Ring ring = face_ring(mesh.cells[c], f);
        const auto [entry, is_new] =
          face_numbers.emplace(face_key(images.first(ring)), faces.size());
        if (is_new)
          add_face(ring);
        faces[entry->second].sides.push_back({c, f});
        faces_of_cell[c][f] = entry->second;
      }

    for (Face &face : faces)
      if (face.sides.size() == 1)
      {
        face.settled = true;
        for (const auto line : face.lines)
          lines[line].on_wall = true;
      }
    grow_trees();
  }

  std::vector<FluxLoop> loops()
  {
    for (std::size_t line = 0; line < lines.size(); ++line)
      waiting.push(line);

    std::vector<FluxLoop> result;
    eliminate();
    for (std::size_t f = 0; f < faces.size(); ++f)
      if (!faces[f].settled)
      {
        result.push_back(loop_through(faces[f]));
        settle(f);
        eliminate();
      }
    return result;
  }

  /// In through @p from and out through @p to, or nothing if no cells join them.
  std::optional<FluxLoop> path(const Side &from, const Side &to) const
  {
    FluxLoop flow(towards_root.size());
    flow[from.cell][from.face] = from.face % 2 ? -1 : 1;
    flow[to.cell][to.face] = to.face % 2 ? 1 : -1;
    if (send_to_root(flow, from.cell, 1) != send_to_root(flow, to.cell, -1))
      return std::nullopt;
    return flow;
  }

private:
  static constexpr unsigned int none = 6;

  void add_face(const Ring &ring)
  {
    Face face;
    for (unsigned int i = 0; i < 4; ++i)
    {
      const auto ends = images.first({ring[i], ring[(i + 1) % 4], no_vertex, no_vertex});
      face.lines[i] =
        line_numbers.emplace(std::minmax(ends[0], ends[1]), lines.size()).first->second;
      lines.resize(line_numbers.size());
      // Between two images of a line, a face is passed once each way.
      std::vector<std::size_t> &round = lines[face.lines[i]].faces;
      if (!round.empty() && round.back() == faces.size())
        round.pop_back();
      else
        round.push_back(faces.size());
    }
    faces.push_back(face);
  }

  Side across(const Side &side) const
  {
    const auto &sides = faces[faces_of_cell[side.cell][side.face]].sides;
    const bool is_front = sides.front().cell == side.cell && sides.front().face == side.face;
    return is_front ? sides.back() : sides.front();
  }

  void grow_trees()
  {
    std::vector<bool> reached(towards_root.size());
    std::queue<unsigned int> front;
    for (unsigned int root = 0; root < reached.size(); ++root)
    {
      if (!reached[root])
        front.push(root);
      reached[root] = true;
      for (; !front.empty(); front.pop())
        for (unsigned int f = 0; f < 6; ++f)
          if (const Side next = across({front.front(), f}); !reached[next.cell])
          {
            reached[next.cell] = true;
            towards_root[next.cell] = next.face;
            faces[faces_of_cell[next.cell][next.face]].settled = true;
            front.push(next.cell);
          }
    }
  }

  void settle(const std::size_t face)
  {
    faces[face].settled = true;
    for (const auto line : faces[face].lines)
      waiting.push(line);
  }

  void eliminate()
  {
    const auto open = [&](const std::size_t f) { return !faces[f].settled; };
    for (; !waiting.empty(); waiting.pop())
      if (const Line &line = lines[waiting.front()];
          !line.on_wall && std::count_if(line.faces.begin(), line.faces.end(), open) == 1)
        settle(*std::find_if(line.faces.begin(), line.faces.end(), open));
  }

  unsigned int send(FluxLoop &flow, const Side &from, const double amount) const
  {
    const Side to = across(from);
    flow[from.cell][from.face] += from.face % 2 ? amount : -amount;
    flow[to.cell][to.face] -= to.face % 2 ? amount : -amount;
    return to.cell;
  }

  /// Returns the root.
  unsigned int send_to_root(FluxLoop &flow, unsigned int cell, const double amount) const
  {
    while (towards_root[cell] != none)
      cell = send(flow, {cell, towards_root[cell]}, amount);
    return cell;
  }

  FluxLoop loop_through(const Face &face) const
  {
    FluxLoop loop(towards_root.size());
    send(loop, face.sides[0], 1);
    send_to_root(loop, face.sides[0].cell, -1);
    send_to_root(loop, face.sides[1].cell, 1);
    return loop;
  }

  const PeriodicImages images;
  std::vector<Face> faces;
  std::vector<Line> lines;
  std::map<std::pair<unsigned int, unsigned int>, std::size_t> line_numbers;
  std::vector<std::array<std::size_t, 6>> faces_of_cell;
  std::vector<unsigned int> towards_root;
  std::queue<std::size_t> waiting;
};

/// Those of the shape's straight flows that lead round a period, or else between the @p boundaries.
std::vector<FluxLoop> straight_flows(const Shape &shape,
                                     const std::optional<BoundarySet> &boundaries)
{
  std::vector<FluxLoop> flows;
  for (const auto &[d, ends] : shape.straight_flows)
    if (ends.empty() ? !boundaries : boundaries && without(ends, *boundaries).empty())
    {
      std::array<double, 6> through{};
      through[std::size_t{2} * d] = through[2 * d + 1] = 1;
      flows.emplace_back(shape.coarse.cells.size(), through);
    }
  return flows;
}
} // namespace

std::vector<FluxLoop> find_flux_loops(const Shape &shape)
{
  return shape.may_have_handles ? DualGraph(shape.coarse).loops()
                                : straight_flows(shape, std::nullopt);
}

std::vector<FluxLoop> find_flux_paths(const Shape &shape, const BoundarySet &boundaries)
{
  if (!shape.may_have_handles || boundaries.empty())
    return straight_flows(shape, boundaries);

  std::vector<FluxLoop> paths;
  const CoarseSurface surface(shape.coarse, boundaries);
  const std::vector<unsigned int> pieces = surface.pieces();
  std::optional<DualGraph> graph;
  std::vector<Side> starts;
  for (std::size_t f = 0, next = 0; f < pieces.size(); ++f)
    if (pieces[f] == next)
    {
      ++next;
      const Side end{surface.faces[f].cell, surface.faces[f].face};
      std::optional<FluxLoop> path;
      for (std::size_t k = 0; k < starts.size() && !path; ++k)
        path = (graph ? *graph : graph.emplace(shape.coarse)).path(starts[k], end);
      if (path)
        paths.push_back(*path);
      else
        starts.push_back(end);
    }
  return paths;
}
} // namespace helicity_mhd
