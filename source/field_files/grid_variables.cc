// Finds a field's arrays by their names.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/field_files/grid_layout.h>

#include <algorithm>
#include <set>

namespace helicity_mhd
{
namespace
{
using Variables = std::vector<GridVariable>;
using Names = std::vector<std::string>;

/// What a message lists at most, to stay readable.
constexpr std::size_t listed_arrays = 20, listed_choices = 6;

std::size_t n_long_axes(const StoredArray &array)
{
  return std::count_if(
    array.axes.begin(), array.axes.end(), [](const auto &axis) { return axis.length != 1; });
}

bool may_be_vector(const StoredArray &array)
{
  return n_long_axes(array) >= 3 && std::any_of(array.axes.begin(),
                                                array.axes.end(),
                                                [](const auto &axis) { return axis.length == 3; });
}

std::string contents(const ArrayFile &file)
{
  Names names;
  for (const StoredArray &array : file.arrays)
    if (names.size() < listed_arrays)
      names.push_back(array.describe());
  return names.empty()
           ? "no array of numbers"
           : text::join(names, ", ") + (file.arrays.size() > listed_arrays ? " and more" : "");
}

[[noreturn]] void refuse_choice(const std::vector<Variables> &choices, const FieldFile &settings)
{
  Names all;
  for (const Variables &choice : choices)
  {
    Names paths;
    for (const GridVariable &variable : choice)
      paths.push_back(variable.array->path);
    if (all.size() < listed_choices)
      all.push_back("'" + text::join(paths, ", ") + "'");
  }
  throw InputError("the field is ambiguous: it may be " + text::join(all, " or ") +
                   ". Choose with " + settings.parameter("variables"));
}

/// A plane of the normal field, if its name makes it one.
std::optional<GridVariable> as_magnetogram(const StoredArray &array)
{
  const std::string key = text::key(array.name());
  for (unsigned int d = 0; d < 3 && n_long_axes(array) <= 2 && array.axes.size() >= 2; ++d)
  {
    const std::string stem = std::string("b") + "xyz"[d];
    if (key == stem)
      return GridVariable{&array, d, true};
    if (key == stem + "min" || key == stem + "max")
      return GridVariable{&array, d, true, key == stem + "max"};
  }
  if (n_long_axes(array) == 2 &&
      std::set<std::string>{"bn", "br", "blos", "magnetogram"}.count(key) > 0)
    return GridVariable{&array, {}, true};
  return {};
}

const StoredArray &named(const ArrayFile &file, std::string name, const FieldFile &settings)
{
  name.erase(0, name.find_first_not_of('/'));
  std::vector<Variables> matches;
  for (const StoredArray &array : file.arrays)
    if (array.path == name)
      return array;
    else if (text::key(array.path) == text::key(name) || text::key(array.name()) == text::key(name))
      matches.push_back({{&array}});
  if (matches.size() > 1)
    refuse_choice(matches, settings);
  if (matches.empty())
    throw InputError(settings.parameter("variables") + " names " + text::quote(name) +
                     ", but the file holds " + contents(file));
  return *matches[0][0].array;
}

Variables by_given_names(const ArrayFile &file, const FieldFile &settings)
{
  Variables variables;
  for (const std::string &name : settings.variables)
    variables.push_back({&named(file, name, settings), variables.size()});
  if (variables.size() == 3)
    return variables;

  const StoredArray &array = *variables[0].array;
  if (may_be_vector(array))
    return {{&array}};
  if (settings.is_magnetic && n_long_axes(array) == 2)
    return {as_magnetogram(array).value_or(GridVariable{&array, {}, true})};
  throw InputError(array.describe() + " has no axis of three components" +
                   (settings.is_magnetic ? " and is no plane" : "") + ". Name three scalars in " +
                   settings.parameter("variables"));
}

/// Adds the whole fields among the arrays of one group.
void add_fields(const std::vector<const StoredArray *> &group,
                const FieldFile &settings,
                std::vector<Variables> &choices)
{
  const Names stems = settings.is_magnetic
                        ? Names{"b", "bfield", "mag", "magnetic", "magneticfield"}
                        : Names{"u", "v", "vel", "velocity", "velocityfield"};
  std::vector<Names> triples;
  if (!settings.is_magnetic)
    triples.push_back({"u", "v", "w"});
  for (const std::string &stem : stems)
  {
    triples.push_back({stem + "x", stem + "y", stem + "z"});
    triples.push_back({stem + "1", stem + "2", stem + "3"});
  }

  std::multimap<std::string, const StoredArray *> by_key;
  for (const StoredArray *array : group)
    if (array->axes.size() > 0)
      by_key.emplace(text::key(array->name()), array);
  std::set<const StoredArray *> scalars;
  for (const Names &triple : triples)
  {
    if (!std::all_of(triple.begin(), triple.end(), [&](auto &key) { return by_key.count(key); }))
      continue;
    // Names that differ only in letter case give a second choice.
    Variables first, last;
    for (unsigned int d = 0; d < 3; ++d)
    {
      const auto [begin, end] = by_key.equal_range(triple[d]);
      first.push_back({begin->second, d});
      last.push_back({std::prev(end)->second, d});
      scalars.insert(begin->second);
    }
    choices.push_back(first);
    if (by_key.count(triple[0]) + by_key.count(triple[1]) + by_key.count(triple[2]) > 3)
      choices.push_back(last);
  }
  for (const auto &[key, array] : by_key)
    if (std::count(stems.begin(), stems.end(), key) > 0 && may_be_vector(*array) &&
        scalars.count(array) == 0)
      choices.push_back({{array}});
}

/// Planes that name their sides belong together. Any other stands alone.
void add_magnetograms(const std::vector<const StoredArray *> &group,
                      std::vector<Variables> &choices)
{
  Variables sides;
  for (const StoredArray *array : group)
    if (const std::optional<GridVariable> plane = as_magnetogram(*array))
      (plane->is_upper ? sides : choices.emplace_back()).push_back(*plane);
  if (!sides.empty())
    choices.push_back(sides);
}
} // namespace

std::vector<GridVariable> find_variables(const ArrayFile &file, const FieldFile &settings)
{
  if (!settings.variables.empty())
    return by_given_names(file, settings);

  std::map<std::string, std::vector<const StoredArray *>> groups;
  for (const StoredArray &array : file.arrays)
    groups[array.group()].push_back(&array);
  std::vector<Variables> choices;
  for (const auto &group : groups)
    add_fields(group.second, settings, choices);
  if (choices.empty() && settings.is_magnetic)
    for (const auto &group : groups)
      add_magnetograms(group.second, choices);

  if (choices.size() > 1)
    refuse_choice(choices, settings);
  if (choices.empty())
    throw InputError(std::string("found neither ") +
                     (settings.is_magnetic
                        ? "Bx, By and Bz, nor a vector array B, nor a plane of Bz"
                        : "ux, uy and uz, nor a vector array u") +
                     ". The file holds " + contents(file) + ". Name the field in " +
                     settings.parameter("variables"));
  return choices[0];
}
} // namespace helicity_mhd
