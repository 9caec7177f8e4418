#include <helicity_mhd/gmsh/element_steps.h>

namespace helicity_mhd
{
namespace
{
using Groups = std::set<std::uint64_t>;

/// Groups may share a name, which is listed once.
struct NameList
{
  std::vector<std::string> names;
  std::set<std::string> seen;

  void add(const std::string &name)
  {
    if (!name.empty() && seen.insert(name).second)
      names.push_back(name);
  }
};

struct Labels
{
  std::string name, number;
};

std::map<std::uint64_t, Labels> label_groups(const ElementList &list, const Groups &groups)
{
  std::map<std::uint64_t, Labels> labels;
  std::set<std::string> names;
  for (const std::uint64_t group : groups)
    if (const auto entry = list.group_names.find(group); entry != list.group_names.end())
      names.insert(labels[group].name = entry->second);

  // A group that is named "2" must not be taken together with group number 2.
  for (const std::uint64_t group : groups)
    if (const std::string number = std::to_string(group); names.count(number) == 0)
      labels[group].number = number;
  return labels;
}
} // namespace

BoundaryParts divide_boundary(const ElementList &list, const std::vector<FaceKey> &boundary)
{
  const auto groups_of = [&](const FaceKey &face) {
    const auto entry = list.groups_of_face.find(face);
    return entry == list.groups_of_face.end() ? Groups() : entry->second;
  };

  std::map<Groups, std::uint16_t> ids;
  for (const FaceKey &face : boundary)
    ids.emplace(groups_of(face), 0);
  if (ids.size() > max_boundaries)
    throw InputError(fmt::format("{}: the physical surfaces divide the boundary into {} parts, and "
                                 "the limit is {}. Merge those that get the same kind of wall",
                                 list.file_name,
                                 ids.size(),
                                 max_boundaries));

  Groups on_boundary;
  for (const auto &[groups, id] : ids)
    on_boundary.insert(groups.begin(), groups.end());
  auto labels = label_groups(list, on_boundary);

  BoundaryParts parts;
  for (auto &[groups, id] : ids)
  {
    id = static_cast<std::uint16_t>(parts.names.size());
    NameList all;
    for (const std::uint64_t group : groups)
      all.add(labels[group].name);
    for (const std::uint64_t group : groups)
      all.add(labels[group].number);
    parts.names.push_back(all.names);
  }
  for (const FaceKey &face : boundary)
    parts.ids.emplace(face, ids.at(groups_of(face)));

  NameList preferred;
  for (const auto &[group, label] : labels)
    preferred.add(label.name.empty() ? label.number : label.name);
  parts.preferred_names = preferred.names;
  return parts;
}

std::vector<std::string> names_on(const ElementList &list, const std::vector<FaceKey> &faces)
{
  Groups groups;
  for (const FaceKey &face : faces)
    if (const auto entry = list.groups_of_face.find(face); entry != list.groups_of_face.end())
      groups.insert(entry->second.begin(), entry->second.end());
  NameList all;
  for (const auto &[group, label] : label_groups(list, groups))
  {
    all.add(label.name);
    all.add(label.number);
  }
  return all.names;
}
} // namespace helicity_mhd
