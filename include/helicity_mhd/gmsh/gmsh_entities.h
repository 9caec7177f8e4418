#pragma once

#include <helicity_mhd/gmsh/gmsh_scanner.h>

#include <map>
#include <set>

namespace helicity_mhd
{
/// The points, curves, surfaces and volumes by which format 4 sorts its nodes and elements.
class GmshEntities
{
public:
  /// A dimension and a number.
  using Entity = std::pair<std::uint64_t, std::uint64_t>;

  /// The body of $Entities or of $PartitionedEntities.
  void read(GmshScanner &scanner, bool partitioned);

  std::set<std::uint64_t> groups_of_surface(std::uint64_t surface) const;

  /// The entity of the geometry that a partition's is part of, or else @p entity itself.
  Entity whole(const Entity &entity) const;

  /// The surfaces of the geometry in or round which @p entity lies.
  std::set<std::uint64_t> surfaces_at(const Entity &entity) const;

private:
  void read_entity(GmshScanner &scanner, std::uint64_t dimension, bool partitioned);

  std::map<std::uint64_t, std::set<std::uint64_t>> groups;
  std::map<Entity, Entity> parents;
  /// The curves that end in a point, and the surfaces that a curve bounds.
  std::map<Entity, std::set<std::uint64_t>> bounded;
  std::set<std::uint64_t> partitions_with_volume;
};
} // namespace helicity_mhd
