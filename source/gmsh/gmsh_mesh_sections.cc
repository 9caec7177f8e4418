#include <helicity_mhd/gmsh/element_curvature.h>
#include <helicity_mhd/gmsh/gmsh_mesh_sections.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
/// Keeps the cubes of lengths far from overflow.
constexpr double max_coordinate = 1e30;
} // namespace

void GmshMeshSections::read_nodes(const bool parametric)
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
    list.nodes.back().position = read_position();
    if (!parametric)
      scanner.end_record();
    else if (scanner.is_binary())
    {
      const std::uint64_t dimension = scanner.label("the dimension of the node's entity");
      scanner.skip_labels(1, "the node's entity");
      scanner.skip_numbers(dimension % 3, "a parametric coordinate");
    }
  }
}

std::uint64_t GmshMeshSections::read_block_count(const std::string_view total)
{
  const auto expect = [&](const bool has_more) {
    if (!scanner.is_binary() && scanner.peek_word().empty() == has_more)
      throw scanner.error(fmt::format("the header says format 4.{}, but this section starts as in "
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

GmshEntities::Entity GmshMeshSections::read_block_entity()
{
  scanner.start_record();
  const std::uint64_t first = scanner.label("a block's entity"),
                      second = scanner.label("the block's entity");
  return scanner.version == 40 ? std::pair(second, first) : std::pair(first, second);
}

void GmshMeshSections::read_node_block()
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
    list.nodes[i].position = read_position();
    if (!parametric)
      scanner.end_record();
    else if (scanner.is_binary())
      scanner.skip_numbers(entity.first, "a parametric coordinate");
  }
}

void GmshMeshSections::add_node()
{
  scanner.start_record();
  const std::uint64_t tag = scanner.tag("a node's tag");
  if (!node_indices.try_emplace(tag, list.nodes.size()).second)
    throw scanner.error(fmt::format("node {} is defined twice", tag));
  list.nodes.push_back({{}, tag});
}

coordinates::Point GmshMeshSections::read_position()
{
  coordinates::Point position;
  for (double &x : position)
  {
    x = scanner.number("a coordinate");
    if (std::abs(x) > max_coordinate)
      throw scanner.error("a coordinate is beyond the limit of 1e30");
  }
  return position;
}

unsigned int GmshMeshSections::index_of(const std::uint64_t tag) const
{
  const auto entry = node_indices.find(tag);
  return entry == node_indices.end() ? no_vertex : entry->second;
}

void GmshMeshSections::read_elements()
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

const GmshElementType &GmshMeshSections::read_type()
{
  const std::uint64_t number = scanner.label("an element's type");
  const GmshElementType *const type = GmshElementType::find(number);
  if (type == nullptr)
    throw scanner.error(fmt::format("elements of Gmsh type {} are not supported. Use tetrahedra, "
                                    "prisms or hexahedra",
                                    number));
  if (type->n_corners == 5)
    throw scanner.error("the mesh has pyramids, which are not supported. Gmsh puts them between "
                        "quadrilaterals and tetrahedra: remove Recombine from the surfaces of such "
                        "volumes, and set Mesh.RecombineAll = 0");
  return *type;
}

void GmshMeshSections::read_labelled_element(const std::uint64_t tag,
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

void GmshMeshSections::read_element(const std::uint64_t tag, const GmshElementType &type, Face face)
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

void GmshMeshSections::read_volume_element(const std::uint64_t tag, const GmshElementType &type)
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

void GmshMeshSections::read_periodic_links()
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

void GmshMeshSections::classify(const GmshEntities &entities)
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
} // namespace helicity_mhd
