#include <helicity_mhd/base/text.h>
#include <helicity_mhd/base/text_file.h>
#include <helicity_mhd/gmsh/element_steps.h>
#include <helicity_mhd/gmsh/gmsh_entities.h>
#include <helicity_mhd/gmsh/gmsh_parser.h>

#include <algorithm>
#include <unordered_map>

namespace helicity_mhd
{
namespace
{
/// Keeps the cubes of lengths far from overflow.
constexpr double max_coordinate = 1e30;
/// Far more than any of Gmsh's own has.
constexpr std::size_t longest_section_name = 64;

void check_section_name(const GmshScanner &scanner, const std::string_view name)
{
  if (scanner.version == 0)
  {
    if (name == "$NOD")
      throw scanner.error("Gmsh format 1 is not supported. Save the mesh with: gmsh -save -format "
                          "msh41 -o NEW.msh OLD.msh");
    if (name == "$MeshFormat\r")
      throw scanner.error("this binary file was damaged by a change of its line ends. Copy it "
                          "again, and not as text");
    if (text::starts_with(name, "\x1F\x8B") || text::starts_with(name, "\x1F\xC2\x8B"))
      throw scanner.error("the file is compressed. Unpack it with gunzip");
    if (name != "$MeshFormat" && name != "$Comments")
      throw scanner.unexpected(name, "a Gmsh mesh (.msh), which starts with $MeshFormat,");
  }
  if (name[0] != '$' || name.size() > longest_section_name || name.substr(0, 4) == "$End")
    throw scanner.unexpected(name, "the start of a section, such as $Nodes,");
}

void read_names(GmshScanner &scanner, ElementList &list)
{
  for (std::uint64_t n = scanner.count_on_next_line("the number of names"); n > 0; --n)
  {
    scanner.start_line();
    const std::uint64_t dimension = scanner.integer("a physical group's dimension");
    const std::uint64_t group = scanner.label("the group's number");
    // In a binary file, nothing has been decoded yet.
    const std::string line = decode_text(std::string(scanner.rest()));
    std::string_view name = text::trim(line);
    if (name.size() >= 2 && name.front() == '"' && name.back() == '"')
      name = text::trim(name.substr(1, name.size() - 2));
    if (dimension == 2)
      list.group_names[group] = name;
  }
}

/// Reads the bodies of the sections that speak of nodes by their tags. No count is trusted with
/// memory: the lists grow only by what is really there.
class MeshSections
{
public:
  MeshSections(GmshScanner &scanner, ElementList &list)
    : scanner(scanner)
    , list(list)
  {}

  /// Format 2 has a section of its own for @p parametric ones.
  void read_nodes(const bool parametric)
  {
    if (scanner.is_binary())
      scanner.check_layout_of_nodes();
    if (scanner.version >= 40)
    {
      for (std::uint64_t n = read_block_count("the number of nodes"); n > 0; --n)
        read_node_block();
      return;
    }

    const std::uint64_t n_nodes = scanner.count_on_next_line("the number of nodes");
    if (!scanner.peek_word().empty())
      throw scanner.error("the header says format 2.2, but $Nodes starts as in format 4");
    for (std::uint64_t n = 0; n < n_nodes; ++n)
    {
      add_node();
      read_position(list.nodes.back(), parametric);
      if (parametric && scanner.is_binary())
      {
        const std::uint64_t dimension = scanner.label("the dimension of the node's entity");
        scanner.skip_labels(1, "the node's entity");
        scanner.skip_numbers(dimension % 3, "a parametric coordinate");
      }
    }
  }

  void read_elements()
  {
    if (scanner.version >= 40)
      for (std::uint64_t blocks = read_block_count("the number of elements"); blocks > 0; --blocks)
      {
        const std::uint64_t entity = read_block_entity().second;
        const GmshElementType &type = read_type();
        for (std::uint64_t n = scanner.count("the number of elements"); n > 0; --n)
        {
          scanner.start_record();
          read_element(scanner.tag("an element's tag"), type, {{}, entity, 0});
        }
      }
    else if (!scanner.is_binary())
      for (std::uint64_t n = scanner.count_on_next_line("the number of elements"); n > 0; --n)
      {
        scanner.start_record();
        const std::uint64_t tag = scanner.tag("an element's tag");
        const GmshElementType &type = read_type();
        read_labelled_element(tag, type, scanner.count("the number of labels"));
      }
    else
      for (std::uint64_t left = scanner.count_on_next_line("the number of elements"); left > 0;)
      {
        const GmshElementType &type = read_type();
        const std::uint64_t n = scanner.count("the number of elements"),
                            n_labels = scanner.count("the number of labels");
        if (n > left)
          throw scanner.error("a block has more elements than the section");
        for (const std::uint64_t after = left - n; left > after; --left)
          read_labelled_element(scanner.tag("an element's tag"), type, n_labels);
      }
  }

  void read_periodic_links()
  {
    scanner.start_record();
    for (std::uint64_t n_links = scanner.count("the number of links"); n_links > 0; --n_links)
    {
      ElementList::PeriodicLink &link = list.links.emplace_back();
      scanner.start_record();
      link.line = scanner.line_number();
      link.dimension = scanner.label("the dimension of a periodic entity");
      link.copy = scanner.label("a periodic entity");
      link.original = scanner.label("the entity that it copies");

      scanner.start_record();
      if (scanner.version == 41 || scanner.peek_word() == "Affine")
      {
        if (scanner.version < 41)
          scanner.word();
        const std::uint64_t size = scanner.version < 41 ? 16 : scanner.count("a matrix's size");
        if (size != 0 && size != 16)
          throw scanner.error("a periodic transformation must have 16 entries, or none");
        while (link.transformation.size() < size)
          link.transformation.push_back(scanner.number("an entry of the transformation"));
        scanner.start_record();
      }

      for (std::uint64_t n = scanner.count("the number of periodic nodes"); n > 0; --n)
      {
        scanner.start_record();
        const unsigned int copy = index_of(scanner.tag("a periodic node")),
                           original = index_of(scanner.tag("the node that it copies"));
        if (copy != no_vertex && original != no_vertex)
          link.nodes.emplace_back(copy, original);
      }
    }
  }

  /// After the last section: finds the groups and the surfaces that faces and nodes are in.
  void classify(const GmshEntities &entities)
  {
    for (const Face &face : faces)
      for (const std::uint64_t group :
           scanner.version < 40 ? std::set{face.group} : entities.groups_of_surface(face.surface))
        if (group != 0)
          list.groups_of_face[face.nodes].insert(group);
    if (list.links.empty())
      return;

    for (const Face &face : faces)
      if (const auto [dimension, surface] = entities.whole({2, face.surface});
          dimension == 2 && surface != 0)
        list.surface_of_face[face.nodes] = surface;
    for (const NodeBlock &block : node_blocks)
      if (const auto surfaces = entities.surfaces_at(block.entity); !surfaces.empty())
        for (std::size_t node = block.first; node < block.end; ++node)
          list.surfaces_at_node[node] = surfaces;
    for (const ElementList::PeriodicLink &link : list.links)
      for (std::size_t n = 0; n < link.nodes.size() && link.dimension == 2; ++n)
      {
        list.surfaces_at_node[link.nodes[n].first].insert(link.copy);
        list.surfaces_at_node[link.nodes[n].second].insert(link.original);
      }
  }

private:
  struct NodeBlock
  {
    GmshEntities::Entity entity;
    std::size_t first, end;
  };

  struct Face
  {
    FaceKey nodes;
    /// Format 4 leaves the group to the surface. 0 is none.
    std::uint64_t surface, group;
  };

  std::uint64_t read_block_count(const std::string_view total)
  {
    const auto expect = [&](const bool has_more) {
      if (!scanner.is_binary() && scanner.peek_word().empty() == has_more)
        throw scanner.error(
          fmt::format("the header says format 4.{}, but this section starts as in "
                      "another format",
                      scanner.version - 40));
    };
    scanner.start_record();
    const std::uint64_t n_blocks = scanner.count("the number of blocks");
    expect(true);
    scanner.count(total);
    expect(scanner.version == 41);
    scanner.skip_tags(scanner.version == 41 ? 2 : 0, "the range of tags");
    return n_blocks;
  }

  GmshEntities::Entity read_block_entity()
  {
    scanner.start_record();
    const std::uint64_t first = scanner.label("a block's entity"),
                        second = scanner.label("the block's entity");
    return scanner.version == 40 ? std::pair(second, first) : std::pair(first, second);
  }

  void read_node_block()
  {
    const GmshEntities::Entity entity = read_block_entity();
    const bool parametric = scanner.label("0 or 1 for parametric nodes") != 0;
    const std::size_t first = list.nodes.size(), end = first + scanner.count("the number of nodes");
    node_blocks.push_back({entity, first, end});

    // Format 4.1 has all tags before all positions.
    for (std::size_t i = first; i < end && scanner.version == 41; ++i)
    {
      add_node();
      scanner.end_record();
    }
    for (std::size_t i = first; i < end; ++i)
    {
      scanner.version == 41 ? scanner.start_record() : add_node();
      read_position(list.nodes[i], parametric);
      if (parametric && scanner.is_binary())
        scanner.skip_numbers(entity.first, "a parametric coordinate");
    }
  }

  void add_node()
  {
    scanner.start_record();
    const std::uint64_t tag = scanner.tag("a node's tag");
    if (!node_indices.try_emplace(tag, list.nodes.size()).second)
      throw scanner.error(fmt::format("node {} is defined twice", tag));
    list.nodes.push_back({{}, tag});
  }

  void read_position(ElementList::Node &node, const bool parametric)
  {
    for (double &x : node.position)
    {
      x = scanner.number("a coordinate");
      if (std::abs(x) > max_coordinate)
        throw scanner.error("a coordinate is beyond the limit of 1e30");
    }
    if (!parametric)
      scanner.end_record();
  }

  const GmshElementType &read_type()
  {
    const std::uint64_t number = scanner.label("an element's type");
    const GmshElementType *const type = GmshElementType::find(number);
    if (type == nullptr)
      throw scanner.error(fmt::format("elements of Gmsh type {} are not supported. Use tetrahedra, "
                                      "prisms or hexahedra",
                                      number));
    if (type->n_corners == 5)
      throw scanner.error(
        "the mesh has pyramids, which are not supported. Gmsh puts them between "
        "quadrilaterals and tetrahedra: remove Recombine from the surfaces of such "
        "volumes, and set Mesh.RecombineAll = 0");
    return *type;
  }

  void read_labelled_element(const std::uint64_t tag,
                             const GmshElementType &type,
                             const std::uint64_t n_labels)
  {
    std::uint64_t n_used = std::min<std::uint64_t>(n_labels, type.dimension == 2 ? 2 : 0);
    Face face{};
    face.group = n_used > 0 ? scanner.label("the element's physical group") : 0;
    face.surface = n_used > 1 ? scanner.label("the element's surface") : 0;
    if (type.dimension == 3 && n_labels >= 4)
    {
      scanner.skip_labels(3, "a label of the element");
      list.partitions.insert(scanner.label("the element's partition"));
      n_used = 4;
    }
    scanner.skip_labels(n_labels - n_used, "a label of the element");
    read_element(tag, type, face);
  }

  void read_element(const std::uint64_t tag, const GmshElementType &type, Face face)
  {
    if (type.dimension == 3)
      return read_volume_element(tag, type);

    const unsigned int n_used = type.dimension == 2 ? type.n_corners : 0;
    Ring ring{0, 0, 0, no_vertex};
    for (unsigned int i = 0; i < n_used; ++i)
      ring[i] = index_of(scanner.tag("a node of the element"));
    if (scanner.is_binary())
      scanner.skip_tags(type.n_nodes - n_used, "a node of the element");

    // With a node that is not defined, it is no face of a volume element.
    face.nodes = face_key(ring);
    if (n_used > 0 && face.nodes[n_used - 1] != no_vertex)
      faces.push_back(face);
  }

  void read_volume_element(const std::uint64_t tag, const GmshElementType &type)
  {
    const ElementShape &shape = type.n_corners == 4   ? ElementShape::tetrahedron
                                : type.n_corners == 6 ? ElementShape::prism
                                                      : ElementShape::hexahedron;
    ElementList::Element element{{&shape, {}}, tag, scanner.line_number()};
    element.corners.fill(no_vertex);
    std::vector<unsigned int> further_nodes(type.n_nodes - type.n_corners);
    for (unsigned int i = 0; i < type.n_nodes; ++i)
    {
      const std::uint64_t node = scanner.tag("a node of the element");
      unsigned int &index =
        i < type.n_corners ? element.corners[i] : further_nodes[i - type.n_corners];
      index = index_of(node);
      if (index == no_vertex)
        throw list.error(element, fmt::format("uses node {}, which is not defined", node));
    }
    scanner.end_record();

    // Gmsh goes round the bottom face and then round the top one.
    if (type.n_corners == 8)
    {
      std::swap(element.corners[2], element.corners[3]);
      std::swap(element.corners[6], element.corners[7]);
    }
    add_bulges(list, element, type.order, further_nodes);
    list.elements.push_back(element);
  }

  /// no_vertex if the tag is not defined.
  unsigned int index_of(const std::uint64_t tag) const
  {
    const auto entry = node_indices.find(tag);
    return entry == node_indices.end() ? no_vertex : entry->second;
  }

  GmshScanner &scanner;
  ElementList &list;
  std::unordered_map<std::uint64_t, unsigned int> node_indices;
  std::vector<NodeBlock> node_blocks;
  std::vector<Face> faces;
};
} // namespace

ElementList parse_gmsh(const std::string_view text, const std::string &file_name)
{
  GmshScanner scanner(text, file_name);
  ElementList list;
  list.file_name = file_name;
  GmshEntities entities;
  MeshSections mesh(scanner, list);
  bool has_elements_section = false;

  while (scanner.next_line())
  {
    const std::string_view name = scanner.word();
    check_section_name(scanner, name);
    scanner.start_section(name);
    has_elements_section |= name == "$Elements";
    if (name == "$MeshFormat")
      scanner.read_format();
    else if (name == "$PhysicalNames")
      read_names(scanner, list);
    else if (scanner.version >= 40 && (name == "$Entities" || name == "$PartitionedEntities"))
      entities.read(scanner, name == "$PartitionedEntities");
    else if (name == "$Nodes" || name == "$ParametricNodes")
      mesh.read_nodes(name == "$ParametricNodes");
    else if (name == "$Elements")
      mesh.read_elements();
    else if (name == "$Periodic")
      mesh.read_periodic_links();
    else
    {
      scanner.skip_section();
      continue;
    }
    scanner.end_section();
  }

  if (scanner.version == 0)
    throw scanner.error("the file is empty, or has no $MeshFormat section");
  if (!has_elements_section)
    throw scanner.error("the file has no $Elements section: it is truncated, or the mesh is 2D. "
                        "Mesh it with gmsh -3");
  if (list.elements.empty())
    throw InputError(file_name +
                     ": the mesh has no volume elements: it is 2D or empty. Mesh it "
                     "with gmsh -3, and if it has physical groups, add a Physical Volume");
  mesh.classify(entities);
  return list;
}
} // namespace helicity_mhd
