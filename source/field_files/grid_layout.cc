// Finds what each axis of an array is for, without guessing.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/field_files/grid_labels.h>

#include <fmt/format.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
/// An order has one role for each axis. Where one of three scalars of a staggered grid differs from
/// the other two by one point, that axis is its own direction.
std::string order_by_staggering(std::string order, const std::vector<GridVariable> &variables)
{
  if (variables.size() != 3 || std::any_of(variables.begin(), variables.end(), [&](const auto &v) {
        return v.is_magnetogram || v.array->axes.size() != order.size();
      }))
    return order;
  for (std::size_t a = 0; a < order.size(); ++a)
    for (unsigned int d = 0; d < 3; ++d)
    {
      const auto length = [&](const unsigned int c) {
        return variables[c % 3].array->axes[a].length;
      };
      if (order[a] == unknown_role && order.find(axis_roles[d]) == std::string::npos &&
          length(d + 1) == length(d + 2) &&
          (length(d) == length(d + 1) + 1 || length(d) + 1 == length(d + 1)))
        order[a] = axis_roles[d];
    }
  return order;
}

class AxisFinder
{
public:
  AxisFinder(const GridLines &lines,
             const std::vector<GridVariable> &variables,
             const GridVariable &variable,
             const FieldFile &settings)
    : lines(lines)
    , variables(variables)
    , variable(variable)
    , array(*variable.array)
    , settings(settings)
  {}

  /// All but the time and the coordinates.
  GridLayout find() const
  {
    std::string order;
    for (const StoredArray::Axis &axis : array.axes)
    {
      if (axis.length == 0)
        throw InputError(array.describe() + " is empty");
      const char role = lines.role_of(axis);
      order += role == 't' && axis.length == 1 ? unknown_role : role;
    }
    order = settings.axes.empty() ? completed(order) : as_given(order);
    check_size(order);

    GridLayout layout;
    for (std::size_t r = 0; r < axis_roles.size(); ++r)
      if (const std::size_t a = order.find(axis_roles[r]); a != order.rfind(axis_roles[r]))
        throw InputError(fmt::format("{} has two axes along {}", array.describe(), axis_roles[r]));
      else if (a != std::string::npos)
        layout.axes[r] = a;
    if (variable.is_vector() && (!layout.axes[3] || array.axes[*layout.axes[3]].length != 3))
      refuse_order("has no axis of three components");
    if (variable.is_vector())
      layout.components =
        variable.components
          ? *variable.components
          : order_of_components(lines, array, array.axes[*layout.axes[3]], settings);
    return layout;
  }

private:
  void check_size(const std::string &order) const
  {
    double n_values = 1;
    for (std::size_t a = 0; a < order.size(); ++a)
    {
      const std::size_t length = order[a] == 't' ? 1 : array.axes[a].length;
      n_values *= static_cast<double>(length);
      if (length > GridLayout::max_length ||
          n_values > (variable.is_vector() ? 3 : 1) * GridLayout::max_points)
        throw InputError(fmt::format("{} is too large. The limit is {} points along an axis and "
                                     "{:.0e} in all",
                                     array.describe(),
                                     GridLayout::max_length,
                                     GridLayout::max_points));
    }
  }

  [[noreturn]] void refuse_order(const std::string &cause) const
  {
    throw InputError(array.describe() + " " + cause + ". Give the order of its axes in " +
                     settings.parameter("axes"));
  }

  /// Adds the orders that the lengths allow, with the given @p roles for the axes that have none.
  void add_orders(std::string order,
                  const std::string_view roles,
                  std::vector<std::string> &orders) const
  {
    std::size_t a = 0;
    while (a < order.size() && (order[a] != unknown_role || array.axes[a].length == 1))
      ++a;
    if (a == order.size())
    {
      if (!variable.is_vector() || order.find('c') != std::string::npos)
        orders.push_back(order);
      return;
    }
    for (const char role : roles)
      if (order.find(role) == std::string::npos && is_wanted(role) &&
          (role == 'c' ? array.axes[a].length == 3
                       : (role == 't' && settings.time) ||
                           !lines.fitting(role, array, array.axes[a]).empty()))
      {
        order[a] = role;
        add_orders(order, roles, orders);
        order[a] = unknown_role;
      }
  }

  std::string completed(const std::string &order) const
  {
    bool is_ambiguous = false;
    // An axis without a name is taken for the time only if nothing else explains it.
    for (const std::string_view roles : {axis_roles.substr(0, 4), axis_roles})
      for (const std::string &known : {order, order_by_staggering(order, variables)})
      {
        std::vector<std::string> orders;
        add_orders(known, roles, orders);
        if (orders.size() == 1)
          return orders[0];
        is_ambiguous |= !orders.empty();
      }
    refuse_order(is_ambiguous
                   ? "is ambiguous: the lengths of its axes do not tell them apart"
                   : "has axes that neither their names nor coordinates x, y and z explain");
  }

  bool is_wanted(const char role) const
  {
    if (role == 'c')
      return variable.is_vector();
    return !variable.is_magnetogram || !variable.component ||
           role != axis_roles[*variable.component];
  }

  /// One order serves all planes of a magnetogram, and need not name axes of one point, or a
  /// time that the file names.
  std::string as_given(const std::string &by_names) const
  {
    std::string given = settings.axes;
    if (given.size() != array.axes.size() || !variable.is_magnetogram)
      given.erase(std::remove_if(given.begin(), given.end(), [&](char r) { return !is_wanted(r); }),
                  given.end());
    std::string order = by_names;
    std::size_t next = 0;
    for (std::size_t a = 0; a < order.size(); ++a)
      if (given.size() == order.size() || (array.axes[a].length > 1 && by_names[a] != 't') ||
          given.find(by_names[a]) != std::string::npos)
      {
        order[a] = next < given.size() ? given[next] : unknown_role;
        if (++next <= given.size() && by_names[a] != unknown_role && by_names[a] != 't' &&
            by_names[a] != order[a])
          throw InputError(fmt::format("{} takes axis {} of {} for {}, but the file has {} there",
                                       settings.parameter("axes"),
                                       a + 1,
                                       array.describe(),
                                       order[a],
                                       by_names[a]));
      }
    if (next != given.size())
      throw InputError(fmt::format(
        "{} names {} axes for {}", settings.parameter("axes"), given.size(), array.describe()));
    return order;
  }

  const GridLines &lines;
  const std::vector<GridVariable> &variables;
  const GridVariable &variable;
  const StoredArray &array;
  const FieldFile &settings;
};

/// An array without an axis of times holds at all of them.
void choose_time(const GridLines &lines,
                 const std::vector<GridVariable> &variables,
                 std::vector<GridLayout> &layouts,
                 const FieldFile &settings)
{
  // In NetCDF-4, an array whose last records were never written is shorter than its dimension.
  std::size_t n_times = 1;
  const StoredArray *series = variables[0].array;
  std::vector<std::optional<std::size_t>> n_stored(variables.size());
  for (std::size_t i = 0; i < variables.size(); ++i)
    for (std::size_t a = 0; a < variables[i].array->axes.size(); ++a)
      if (const StoredArray::Axis &axis = variables[i].array->axes[a];
          layouts[i].axes[4] == a || (axis.length == 1 && lines.role_of(axis) == 't'))
      {
        const GridLines::Line *times = lines.attached_to(axis);
        n_stored[i] = std::max(n_stored[i].value_or(0), axis.length);
        if (const std::size_t n =
              std::max(axis.length, times && settings.time ? times->axis->length : 0);
            n > n_times)
        {
          n_times = n;
          series = variables[i].array;
        }
      }

  if (!settings.time && n_times > 1)
    throw InputError(
      fmt::format("{} holds several times. Choose one with {}, from 0 to {}, or -1 for the last",
                  series->describe(),
                  settings.parameter("time"),
                  n_times - 1));
  const long chosen = settings.time.value_or(0);
  const std::size_t index = chosen < 0 ? n_times - static_cast<std::size_t>(-chosen) : chosen;
  if (index >= n_times)
    throw InputError(fmt::format(
      "{} is {}, but {} holds {}",
      settings.parameter("time"),
      chosen,
      series->describe(),
      n_times == 1 ? "only one time" : fmt::format("only the times 0 to {}", n_times - 1)));
  for (std::size_t i = 0; i < variables.size(); ++i)
  {
    if (n_stored[i] && index >= *n_stored[i])
      throw InputError(
        fmt::format("time {} of {} was never stored", index, variables[i].array->describe()));
    layouts[i].time = index;
  }
}
} // namespace

std::vector<GridLayout> find_layouts(const ArrayFile &file,
                                     const std::vector<GridVariable> &variables,
                                     const FieldFile &settings)
{
  const GridLines lines(file);
  std::vector<GridLayout> layouts;
  for (const GridVariable &variable : variables)
    layouts.push_back(AxisFinder(lines, variables, variable, settings).find());
  choose_time(lines, variables, layouts, settings);

  // Each plane of a magnetogram has a grid of its own.
  const std::size_t n_sharing = variables[0].is_magnetogram ? 1 : variables.size();
  for (std::size_t first = 0; first < variables.size(); first += n_sharing)
    for (unsigned int d = 0; d < 3; ++d)
    {
      std::vector<std::pair<const StoredArray *, const StoredArray::Axis *>> arrays;
      for (std::size_t i = first; i < first + n_sharing; ++i)
      {
        const std::optional<std::size_t> a = layouts[i].axes[d];
        arrays.emplace_back(variables[i].array, a ? &variables[i].array->axes[*a] : nullptr);
      }
      const auto coordinates = find_coordinates(lines, arrays, d, settings);
      for (std::size_t i = 0; i < n_sharing; ++i)
        layouts[first + i].coordinates[d] = coordinates[i];
    }
  return layouts;
}
} // namespace helicity_mhd
