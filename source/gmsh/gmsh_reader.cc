#include <helicity_mhd/base/text.h>
#include <helicity_mhd/elements/element_splitting.h>
#include <helicity_mhd/gmsh/element_steps.h>
#include <helicity_mhd/gmsh/gmsh_parser.h>
#include <helicity_mhd/gmsh/gmsh_reader.h>

#include <algorithm>
#include <regex>
#include <set>

namespace helicity_mhd
{
namespace
{
constexpr std::uintmax_t max_file_bytes = 600'000'000;

/// Format 2.2 lists an element once for each physical group that it belongs to.
void remove_repeats(ElementList &list)
{
  std::set<std::array<unsigned int, 8>> seen;
  std::vector<ElementList::Element> kept;
  for (const auto &element : list.elements)
    if (seen.insert(element.select(0xFF)).second)
      kept.push_back(element);
  list.elements = std::move(kept);
}

std::size_t count(const ElementList &list, const ElementShape &shape)
{
  return std::count_if(list.elements.begin(), list.elements.end(), [&](const Polyhedron &element) {
    return element.shape == &shape;
  });
}

/// Turns all indices of nodes into those of the nodes that are corners, in the order of their first
/// use, and makes cells of the elements.
CoarseMesh make_cells(const ElementList &list,
                      const BoundaryIds &boundary_ids,
                      const std::vector<PeriodicPair> &periodic_pairs,
                      const bool split)
{
  CoarseMesh mesh;
  std::vector<unsigned int> vertex_of_node(list.nodes.size(), no_vertex);
  const auto renumbered = [&](auto nodes) {
    for (unsigned int &node : nodes)
      if (node != no_vertex)
      {
        if (vertex_of_node[node] == no_vertex)
        {
          vertex_of_node[node] = mesh.vertices.size();
          mesh.vertices.push_back(list.nodes[node].position);
        }
        node = vertex_of_node[node];
      }
    return nodes;
  };

  std::vector<Polyhedron> elements;
  for (const Polyhedron &element : list.elements)
    if (split)
      elements.push_back({element.shape, renumbered(element.corners)});
    else
      mesh.cells.push_back(renumbered(element.corners));
  for (const auto &[face, id] : boundary_ids)
    mesh.boundary_ids.emplace(face_key(renumbered(face)), id);
  for (const auto &[original, copy, translation] : periodic_pairs)
    mesh.periodic_pairs.push_back({renumbered(original), renumbered(copy), translation});
  if (split)
    return split_elements(mesh, elements);
  return mesh;
}

std::string describe_periods(const std::vector<PeriodicPair> &pairs)
{
  using coordinates::operator*;
  std::set<coordinates::Point, std::greater<>> translations;
  for (const PeriodicPair &pair : pairs)
    translations.insert(std::max(pair.translation, -1 * pair.translation));
  std::vector<std::string> texts;
  for (const auto &[x, y, z] : translations) // adding 0 takes the sign off a zero
    texts.push_back(fmt::format("({:g}, {:g}, {:g})", x + 0., y + 0., z + 0.));
  return "The mesh file is periodic along " + text::join(texts, ", ") + ".";
}

/// Other programs join sides by such names, as PyFR does with periodic_0_l and periodic_0_r.
std::vector<std::string> named_as_periodic(const std::vector<std::string> &names)
{
  static const std::regex periodic("periodic|cyclic"), denied("(^a|non|not)periodic");
  std::vector<std::string> found;
  for (const std::string &name : names)
    if (const std::string key = text::key(name);
        std::regex_search(key, periodic) && !std::regex_search(key, denied))
      found.push_back(name);
  return found;
}
} // namespace

GmshMesh read_gmsh(const std::filesystem::path &path, const TextReader &read)
{
  return read_gmsh_text(read(path, max_file_bytes), path.string());
}

GmshMesh read_gmsh_text(const std::string_view text,
                        const std::string &file_name,
                        const std::size_t max_cells)
{
  ElementList list = parse_gmsh(text, file_name);
  remove_repeats(list);

  // Beside a split prism, a hexahedron must be split too.
  const std::size_t n_tetrahedra = count(list, ElementShape::tetrahedron),
                    n_prisms = count(list, ElementShape::prism),
                    n_hexahedra = count(list, ElementShape::hexahedron);
  const bool split = n_tetrahedra + n_prisms > 0;
  const std::size_t n_cells = 4 * n_tetrahedra + 6 * n_prisms + (split ? 8 : 1) * n_hexahedra;
  if (n_cells > max_cells)
    throw InputError(fmt::format("{}: the mesh is too large: it gives {} hexahedra, and the limit "
                                 "is {}. Use a coarser file, and raise Mesh/Refinements",
                                 file_name,
                                 n_cells,
                                 max_cells));

  orient_elements(list);
  const std::vector<Ring> boundary = check_conformity(list);
  const std::vector<PeriodicPair> pairs = find_periodic_pairs(list, boundary);
  const PeriodicImages images(pairs);
  std::vector<FaceKey> walls, periodic_faces;
  for (const Ring &face : boundary)
    (images.find(face) ? periodic_faces : walls).push_back(face_key(face));
  BoundaryParts parts = divide_boundary(list, walls);

  GmshMesh mesh{make_cells(list, parts.ids, pairs, split),
                std::move(parts.names),
                std::move(parts.preferred_names),
                names_on(list, periodic_faces),
                {}};
  const std::size_t n_straightened = settle_bulges(list, images);
  mesh.curvature = curvature_of_cells(list, images, split);

  if (n_prisms > 0)
    mesh.notes.push_back(fmt::format("Each prism of the mesh file was split into six hexahedra{}.",
                                     n_hexahedra > 0 ? ", and each hexahedron into eight" : ""));
  if (!pairs.empty())
    mesh.notes.push_back(describe_periods(pairs));
  if (const auto names = named_as_periodic(mesh.preferred_names); !names.empty())
    mesh.notes.push_back(fmt::format(
      "Warning: the sides {} of the mesh file are periodic only by their names, so they are walls. "
      "To join them, use Periodic Surface in Gmsh and mesh again.",
      text::join(names, ", ")));
  // Format 2 does not say how many partitions there are.
  if (list.partitions.size() == 1 && *list.partitions.begin() > 0)
    mesh.notes.push_back(
      fmt::format("Warning: the mesh file holds only partition {}. If there are others, the cuts "
                  "are now walls; save all in one file, without -part_split.",
                  *list.partitions.begin()));
  if (n_straightened > 0)
    mesh.notes.push_back(
      fmt::format("Warning: {} curved element(s) of the mesh file are partly inside out, and were "
                  "made straight. In Gmsh, refine there or set Mesh.HighOrderOptimize = 1.",
                  n_straightened));
  return mesh;
}
} // namespace helicity_mhd
