#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/mesh/shape.h>

#include <fmt/format.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
std::string list_names(std::vector<std::string> names)
{
  constexpr std::size_t most = 50;
  const std::size_t n = names.size();
  names.resize(std::min(n, most));
  std::transform(names.begin(), names.end(), names.begin(), text::quote);
  return text::join(names, ", ") + (n > most ? fmt::format(" and {} more", n - most) : "");
}
} // namespace

BoundarySet Shape::all_boundaries() const
{
  BoundarySet all;
  for (unsigned int id = 0; id < boundary_names.size(); ++id)
    all.insert(id);
  return all;
}

BoundarySet Shape::boundaries_named(const std::string &name) const
{
  const auto is_alike = [lower = text::lower(name)](const std::string &other) {
    return text::lower(other) == lower;
  };
  std::map<std::string, BoundarySet> matches;
  for (unsigned int id = 0; id < boundary_names.size(); ++id)
    for (const std::string &candidate : boundary_names[id])
      if (is_alike(candidate))
        matches[candidate].insert(id);
  if (matches.count(name) > 0)
    return matches[name];
  if (matches.size() == 1)
    return matches.begin()->second;

  const std::string quoted = text::quote(name);
  if (std::any_of(periodic_names.begin(), periodic_names.end(), is_alike))
    throw InputError(fmt::format("the side {} is periodic, so it is not a wall", quoted));
  if (!matches.empty())
    throw InputError(
      fmt::format("{} fits several boundaries that differ in letter case. The boundaries are {}",
                  quoted,
                  list_names(names())));
  throw InputError(fmt::format("there is no boundary {}. {}",
                               quoted,
                               is_fully_periodic() ? "The domain is periodic in all directions"
                               : names().empty()
                                 ? "The mesh file has no physical surface on its boundary"
                                 : "The boundaries are " + list_names(names())));
}
} // namespace helicity_mhd
