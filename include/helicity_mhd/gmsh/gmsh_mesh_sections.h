#pragma once

#include <helicity_mhd/gmsh/element_list.h>
#include <helicity_mhd/gmsh/gmsh_element_types.h>
#include <helicity_mhd/gmsh/gmsh_entities.h>

#include <unordered_map>

namespace helicity_mhd
{
/// Reads the bodies of the sections that speak of nodes by their tags. No count is trusted with
/// memory: the lists grow only by what is really there.
class GmshMeshSections
{
public:
  GmshMeshSections(GmshScanner &scanner, ElementList &list)
    : scanner(scanner)
    , list(list)
  {}

  /// Format 2 has a section of its own for @p parametric ones.
  void read_nodes(bool parametric);
  void read_elements();
  void read_periodic_links();

  /// After the last section: finds the groups and the surfaces that faces and nodes are in.
  void classify(const GmshEntities &entities);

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

  std::uint64_t read_block_count(std::string_view total);
  GmshEntities::Entity read_block_entity();
  void read_node_block();
  void add_node();
  coordinates::Point read_position();
  const GmshElementType &read_type();
  void
  read_labelled_element(std::uint64_t tag, const GmshElementType &type, std::uint64_t n_labels);
  void read_element(std::uint64_t tag, const GmshElementType &type, Face face);
  void read_volume_element(std::uint64_t tag, const GmshElementType &type);
  /// no_vertex if the tag is not defined.
  unsigned int index_of(std::uint64_t tag) const;

  GmshScanner &scanner;
  ElementList &list;
  std::unordered_map<std::uint64_t, unsigned int> node_indices;
  std::vector<NodeBlock> node_blocks;
  std::vector<Face> faces;
};
} // namespace helicity_mhd
