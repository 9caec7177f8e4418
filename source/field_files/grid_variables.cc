// Finds a field's arrays by their names.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/field_files/grid_labels.h>

#include <algorithm>
#include <regex>
#include <set>

namespace helicity_mhd
{
namespace
{
using Variables = std::vector<GridVariable>;
using Names = std::vector<std::string>;

/// What a message lists at most, to stay readable.
constexpr std::size_t listed_arrays = 20, listed_choices = 6;

bool is_time(const StoredArray::Axis &axis)
{
  return role_called(axis.name) == 't';
}

/// Apart from the time, for which the parameters may claim one of three axes without a name.
std::size_t n_long_axes(const StoredArray &array, const FieldFile &settings)
{
  std::size_t n = 0, n_unnamed = 0;
  for (const StoredArray::Axis &axis : array.axes)
    if (axis.length != 1 && !is_time(axis))
    {
      ++n;
      n_unnamed += role_called(axis.name) == unknown_role;
    }
  const bool has_unnamed_time = n == 3 && n_unnamed > 0 &&
                                (settings.time || settings.axes.find('t') != std::string::npos) &&
                                std::none_of(array.axes.begin(), array.axes.end(), is_time);
  return n - has_unnamed_time;
}

bool may_be_vector(const StoredArray &array)
{
  return n_long_axes(array, {}) >= 3 &&
         std::any_of(array.axes.begin(), array.axes.end(), [](const auto &axis) {
           return axis.length == 3 && !is_time(axis);
         });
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

/// Opens a message about an array that was not found, since this is the likely cause.
std::string broken_links(const ArrayFile &file)
{
  Names faults;
  for (const auto &link : file.broken_links)
    if (faults.size() < listed_choices)
      faults.push_back(link.second);
  return faults.empty() ? "" : text::join(faults, "; ") + "; ";
}

/// The only one of the @p choices, or the only one without links, which may just repeat it.
Variables the_only(const std::vector<Variables> &choices, const FieldFile &settings)
{
  const auto is_direct = [](const Variables &choice) {
    return std::none_of(
      choice.begin(), choice.end(), [](const auto &v) { return v.array->is_linked; });
  };
  if (choices.size() == 1)
    return choices[0];
  if (std::count_if(choices.begin(), choices.end(), is_direct) == 1)
    return *std::find_if(choices.begin(), choices.end(), is_direct);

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
std::optional<GridVariable> as_magnetogram(const StoredArray &array, const FieldFile &settings)
{
  const std::string key = text::key(array.name());
  for (unsigned int d = 0; d < 3 && n_long_axes(array, settings) <= 2 && array.axes.size() >= 2;
       ++d)
  {
    const std::string stem = std::string("b") + "xyz"[d];
    if (key == stem)
      return GridVariable{&array, d, true};
    if (key == stem + "min" || key == stem + "max")
      return GridVariable{&array, d, true, key == stem + "max"};
  }
  if (n_long_axes(array, settings) == 2 &&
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
  if (matches.empty())
    throw InputError(broken_links(file) + settings.parameter("variables") + " names " +
                     text::quote(name) + ", but the file holds " + contents(file));
  return *the_only(matches, settings)[0].array;
}

/// The vector arrays whose components have the three @p names, unless the first names a scalar.
std::vector<Variables> by_labels(const ArrayFile &file, const Names &names)
{
  std::vector<Variables> choices;
  for (const StoredArray &array : file.arrays)
    if (text::key(array.name()) == text::key(names[0]) && n_long_axes(array, {}) > 1)
      return {};
    else if (const auto order =
               may_be_vector(array) ? find_labels(file, array, names) : std::nullopt)
      choices.push_back({{&array, {}, false, {}, order}});
  return choices;
}

Variables by_given_names(const ArrayFile &file, const FieldFile &settings)
{
  if (const std::vector<Variables> choices = by_labels(file, settings.variables); !choices.empty())
    return the_only(choices, settings);
  Variables variables;
  for (const std::string &name : settings.variables)
    variables.push_back({&named(file, name, settings), variables.size()});
  if (variables.size() == 3)
    return variables;

  const StoredArray &array = *variables[0].array;
  if (may_be_vector(array))
    return {{&array}};
  if (settings.is_magnetic_field() && n_long_axes(array, settings) == 2)
    return {as_magnetogram(array, settings).value_or(GridVariable{&array, {}, true})};
  throw InputError(array.describe() + " has no axis of three components" +
                   (settings.is_magnetic_field() ? " and is no plane" : "") +
                   ". Name three scalars in " + settings.parameter("variables"));
}

/// The usual names of the field.
Names stems_of(const FieldFile &settings)
{
  if (settings.kind == FieldFile::Kind::velocity)
    return {"u", "v", "vel", "velocity", "velocityfield"};
  if (settings.kind == FieldFile::Kind::vector_potential)
    return {"a", "vecpot", "vectorpotential"};
  return {"b", "bfield", "mag", "magnetic", "magneticfield"};
}

/// Adds the whole fields among the arrays of one group.
void add_fields(const std::vector<const StoredArray *> &group,
                const FieldFile &settings,
                std::vector<Variables> &choices)
{
  const Names stems = stems_of(settings);
  std::vector<Names> triples;
  if (settings.kind == FieldFile::Kind::velocity)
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
                      const FieldFile &settings,
                      std::vector<Variables> &choices)
{
  Variables sides;
  for (const StoredArray *array : group)
    if (const std::optional<GridVariable> plane = as_magnetogram(*array, settings))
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
  if (choices.empty() && settings.is_magnetic_field())
    for (const auto &group : groups)
      add_magnetograms(group.second, settings, choices);

  if (choices.empty())
    throw InputError(
      broken_links(file) + "found neither " +
      (settings.is_magnetic_field() ? "Bx, By and Bz, nor a vector array B, nor a plane of Bz"
       : settings.kind == FieldFile::Kind::velocity ? "ux, uy and uz, nor a vector array u"
                                                    : "Ax, Ay and Az, nor a vector array A") +
      ". The file holds " + contents(file) + ". Name the field in " +
      settings.parameter("variables"));
  const Variables variables = the_only(choices, settings);

  // A side whose plane is lost would pass for one without flux.
  static const std::regex side("b[xyz](min|max)");
  for (const auto &[path, fault] : file.broken_links)
    if (variables[0].is_upper &&
        std::regex_match(text::key(path.substr(path.rfind('/') + 1)), side))
      throw InputError(fault);
  return variables;
}
} // namespace helicity_mhd
