#include <helicity_mhd/gmsh/gmsh_entities.h>

#include <fmt/format.h>

namespace helicity_mhd
{
void GmshEntities::read(GmshScanner &scanner, const bool partitioned)
{
  std::uint64_t n_partitions = 0;
  if (partitioned)
  {
    scanner.start_record();
    n_partitions = scanner.count("the number of partitions");
    scanner.start_record();
    for (std::uint64_t n = scanner.count("the number of ghost entities"); n > 0; --n)
    {
      scanner.start_record();
      scanner.skip_labels(2, "a ghost entity");
    }
  }

  scanner.start_record();
  const std::uint64_t counts[] = {scanner.count("the number of points"),
                                  scanner.count("the number of curves"),
                                  scanner.count("the number of surfaces"),
                                  scanner.count("the number of volumes")};
  for (std::uint64_t dimension = 0; dimension < 4; ++dimension)
    for (std::uint64_t n = counts[dimension]; n > 0; --n)
      read_entity(scanner, dimension, partitioned);

  // Its cuts would become walls.
  if (n_partitions > 1 && partitions_with_volume.size() == 1)
    throw scanner.error(
      fmt::format("the file holds only one of {} partitions. Save them in one "
                  "file: without -part_split, or Mesh.PartitionSplitMeshFiles = 0",
                  n_partitions));
}

void GmshEntities::read_entity(GmshScanner &scanner,
                               const std::uint64_t dimension,
                               const bool partitioned)
{
  scanner.start_record();
  const std::uint64_t number = scanner.label("an entity's tag");
  if (partitioned)
  {
    parents[{dimension, number}] = {scanner.label("the dimension of the entity's parent"),
                                    scanner.label("the entity's parent")};
    for (std::uint64_t n = scanner.count("the number of partitions"); n > 0; --n)
      if (const std::uint64_t partition = scanner.label("a partition"); dimension == 3)
        partitions_with_volume.insert(partition);
  }
  // Other programs write these lines as they like, and nothing more of them is needed.
  if (dimension % 3 == 0 && !scanner.is_binary())
    return;

  scanner.skip_numbers(dimension == 0 ? 3 : 6, "the entity's bounding box");
  for (std::uint64_t n = scanner.count("the number of physical groups"); n > 0; --n)
    if (const std::uint64_t group = scanner.label("a physical group"); dimension == 2 && group != 0)
      groups[number].insert(group);
  if (dimension == 0 || (!scanner.is_binary() && scanner.peek_word().empty()))
    return;

  for (std::uint64_t n = scanner.count("the number of bounding entities"); n > 0; --n)
    if (const std::uint64_t bound = scanner.label("a bounding entity"); !partitioned)
      bounded[{dimension - 1, bound}].insert(number);
}

std::set<std::uint64_t> GmshEntities::groups_of_surface(const std::uint64_t surface) const
{
  const auto entry = groups.find(surface);
  return entry == groups.end() ? std::set<std::uint64_t>() : entry->second;
}

GmshEntities::Entity GmshEntities::whole(const Entity &entity) const
{
  const auto entry = parents.find(entity);
  return entry == parents.end() ? entity : entry->second;
}

std::set<std::uint64_t> GmshEntities::surfaces_at(const Entity &entity) const
{
  auto [dimension, number] = whole(entity);
  std::set<std::uint64_t> found{number};
  for (; dimension < 2; ++dimension)
  {
    std::set<std::uint64_t> above;
    for (const std::uint64_t below : found)
      if (const auto entry = bounded.find({dimension, below}); entry != bounded.end())
        above.insert(entry->second.begin(), entry->second.end());
    found = std::move(above);
  }
  return dimension == 2 ? found : std::set<std::uint64_t>();
}
} // namespace helicity_mhd
