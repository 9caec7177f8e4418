// Tree and cotree: each interior face outside a spanning tree of the cells closes a loop, and the
// loops through the faces round an interior line add up to a curl. The faces that these relations
// cannot eliminate belong to the handles.
#include <helicity_mhd/mesh/flux_loops.h>

#include <algorithm>
#include <map>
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
    : faces_of_cell(mesh.cells.size())
    , towards_root(mesh.cells.size(), none)
  {
    std::map<std::array<unsigned int, 4>, std::size_t> face_numbers;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      for (unsigned int f = 0; f < 6; ++f)
      {
        const unsigned int first = f % 2 << f / 2, a = 1U << (f / 2 + 1) % 3,
                           b = 1U << (f / 2 + 2) % 3;
        const auto &v = mesh.cells[c];
        const std::array<unsigned int, 4> ring{
          {v[first], v[first + a], v[first + a + b], v[first + b]}};
        auto key = ring;
        std::sort(key.begin(), key.end());
        const auto [entry, is_new] = face_numbers.emplace(key, faces.size());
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
  }

  std::vector<FluxLoop> loops()
  {
    grow_trees();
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

private:
  static constexpr unsigned int none = 6;

  void add_face(const std::array<unsigned int, 4> &ring)
  {
    Face face;
    for (unsigned int i = 0; i < 4; ++i)
    {
      face.lines[i] =
        line_numbers.emplace(std::minmax(ring[i], ring[(i + 1) % 4]), lines.size()).first->second;
      lines.resize(line_numbers.size());
      lines[face.lines[i]].faces.push_back(faces.size());
    }
    faces.push_back(face);
  }

  Side across(const Side &side) const
  {
    const auto &sides = faces[faces_of_cell[side.cell][side.face]].sides;
    return sides.front().cell == side.cell ? sides.back() : sides.front();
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

  FluxLoop loop_through(const Face &face) const
  {
    FluxLoop loop(towards_root.size());
    const auto send = [&](const Side &from, const double amount) {
      const Side to = across(from);
      loop[from.cell][from.face] += from.face % 2 ? amount : -amount;
      loop[to.cell][to.face] -= to.face % 2 ? amount : -amount;
      return to.cell;
    };
    send(face.sides[0], 1);
    for (const unsigned int end : {0, 1})
      for (unsigned int cell = face.sides[end].cell; towards_root[cell] != none;)
        cell = send({cell, towards_root[cell]}, end == 1 ? 1 : -1);
    return loop;
  }

  std::vector<Face> faces;
  std::vector<Line> lines;
  std::map<std::pair<unsigned int, unsigned int>, std::size_t> line_numbers;
  std::vector<std::array<std::size_t, 6>> faces_of_cell;
  std::vector<unsigned int> towards_root;
  std::queue<std::size_t> waiting;
};
} // namespace

std::vector<FluxLoop> find_flux_loops(const Shape &shape)
{
  if (shape.may_have_handles)
    return DualGraph(shape.coarse).loops();

  std::vector<FluxLoop> loops;
  for (std::size_t d = 0; d < 3; ++d)
    if (shape.period[d] > 0)
    {
      std::array<double, 6> through{};
      through[2 * d] = through[2 * d + 1] = 1;
      loops.emplace_back(shape.coarse.cells.size(), through);
    }
  return loops;
}
} // namespace helicity_mhd
