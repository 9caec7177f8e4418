// Finds the direction and the coordinates of each axis of an array, without guessing.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/field_files/grid_layout.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <regex>

namespace helicity_mhd
{
namespace
{
/// What an axis is for: one of these letters. An order has one such letter per axis, or `unknown`.
constexpr std::string_view roles = "xyzc";
constexpr char unknown = '?';

char direction_called(const std::string &name)
{
  static const std::regex pattern(
    "(?:n|i|dim|coords?|grid|axis)([xyz])|"
    "([xyz])(?:c|f|s|dim|coords?|coordinates?|grid|axis|face|center|centre)?");
  const std::string key = text::key(name);
  std::smatch match;
  return std::regex_match(key, match, pattern) ? match.format("$1$2")[0] : unknown;
}

char direction_of(const StoredArray &coordinates)
{
  const char by_name = direction_called(coordinates.name());
  const auto attribute = coordinates.texts.find("axis");
  return by_name != unknown || attribute == coordinates.texts.end()
           ? by_name
           : direction_called(attribute->second);
}

/// Labels such as "z", "Bx" and "y_component" may give the components another order.
std::array<std::size_t, 3> order_of_components(const StoredArray::Axis &axis)
{
  std::string letters;
  for (const std::string &label : axis.labels)
  {
    const std::string key = text::key(label);
    const std::size_t letter = key.find_last_of("xyz");
    letters += letter == std::string::npos ? unknown : key[letter];
  }
  if (!std::is_permutation(letters.begin(), letters.end(), roles.begin(), roles.begin() + 3))
    return {{0, 1, 2}};
  return {{letters.find('x'), letters.find('y'), letters.find('z')}};
}

class LayoutFinder
{
public:
  LayoutFinder(const ArrayFile &file, const GridVariable &variable, const FieldFile &settings)
    : file(file)
    , variable(variable)
    , array(*variable.array)
    , settings(settings)
  {
    for (const StoredArray &other : file.arrays)
      if (other.axes.size() == 1)
        lines.emplace_back(&other, direction_of(other));
  }

  GridLayout find() const
  {
    check_size();
    std::string order;
    for (const StoredArray::Axis &axis : array.axes)
    {
      const StoredArray *coordinates = attached_to(axis);
      order += direction_called(axis.name);
      if (order.back() == unknown && coordinates)
        order.back() = direction_of(*coordinates);
    }
    order = settings.axes.empty() ? completed(order) : as_given(order);

    GridLayout layout;
    for (std::size_t r = 0; r < roles.size(); ++r)
      if (const std::size_t a = order.find(roles[r]); a != order.rfind(roles[r]))
        throw InputError(fmt::format("{} has two axes along {}", array.describe(), roles[r]));
      else if (a != std::string::npos)
        layout.axes[r] = a;
    if (variable.is_vector() && (!layout.axes[3] || array.axes[*layout.axes[3]].length != 3))
      refuse_order("has no axis of three components");
    if (variable.is_vector())
      layout.components = order_of_components(array.axes[*layout.axes[3]]);
    for (unsigned int d = 0; d < 3; ++d)
      if (layout.axes[d])
        layout.coordinates[d] = coordinates_along(d, array.axes[*layout.axes[d]]);
    return layout;
  }

private:
  void check_size() const
  {
    double n_values = 1;
    for (const StoredArray::Axis &axis : array.axes)
    {
      if (axis.length == 0)
        throw InputError(array.describe() + " is empty");
      n_values *= static_cast<double>(axis.length);
      if (axis.length > GridLayout::max_length ||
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

  /// The array that the file attaches to @p axis, or else the one coordinate that shares it.
  const StoredArray *attached_to(const StoredArray::Axis &axis) const
  {
    std::vector<const StoredArray *> sharing;
    for (const auto &[line, direction] : lines)
      if (line->path == axis.coordinates)
        return line;
      else if (direction != unknown && !axis.coordinates.empty() &&
               line->axes[0].coordinates == axis.coordinates)
        sharing.push_back(line);
    return sharing.size() == 1 ? sharing[0] : nullptr;
  }

  /// The coordinates along @p direction that fit @p axis: those of the array's group if it has any.
  std::vector<const StoredArray *> fitting(const char direction,
                                           const StoredArray::Axis &axis) const
  {
    std::vector<const StoredArray *> near, all;
    for (const auto &[line, along] : lines)
      if (const std::string &dimension = line->axes[0].coordinates;
          along == direction && line->axes[0].length == axis.length &&
          (dimension.empty() || axis.coordinates.empty() || dimension == axis.coordinates))
      {
        all.push_back(line);
        if (line->group() == array.group())
          near.push_back(line);
      }
    return near.empty() ? all : near;
  }

  /// Adds the orders that the lengths allow for the axes that are still unknown.
  void add_orders(std::string order, std::vector<std::string> &orders) const
  {
    std::size_t a = 0;
    while (a < order.size() && (order[a] != unknown || array.axes[a].length == 1))
      ++a;
    if (a == order.size())
    {
      if (!variable.is_vector() || order.find('c') != std::string::npos)
        orders.push_back(order);
      return;
    }
    const std::string name = text::key(array.axes[a].name);
    if (name == "t" || name == "time")
      throw InputError(array.describe() + " holds several times. Save one of them");
    for (const char role : roles)
      if (order.find(role) == std::string::npos && is_wanted(role) &&
          (role == 'c' ? array.axes[a].length == 3 : !fitting(role, array.axes[a]).empty()))
      {
        order[a] = role;
        add_orders(order, orders);
        order[a] = unknown;
      }
  }

  std::string completed(const std::string &order) const
  {
    std::vector<std::string> orders;
    add_orders(order, orders);
    if (orders.size() != 1)
      refuse_order(orders.empty()
                     ? "has axes that neither their names nor coordinates x, y and z explain"
                     : "is ambiguous: the lengths of its axes do not tell them apart");
    return orders[0];
  }

  bool is_wanted(const char role) const
  {
    if (role == 'c')
      return variable.is_vector();
    return !variable.is_magnetogram || !variable.component || role != roles[*variable.component];
  }

  /// One order serves all planes of a magnetogram, and need not name axes of one point.
  std::string as_given(const std::string &by_names) const
  {
    std::string given = settings.axes;
    if (given.size() != array.axes.size() || !variable.is_magnetogram)
      given.erase(std::remove_if(given.begin(), given.end(), [&](char r) { return !is_wanted(r); }),
                  given.end());
    std::string order = by_names;
    std::size_t next = 0;
    for (std::size_t a = 0; a < order.size(); ++a)
      if (given.size() == order.size() || array.axes[a].length > 1 ||
          given.find(by_names[a]) != std::string::npos)
      {
        order[a] = next < given.size() ? given[next] : unknown;
        if (++next <= given.size() && by_names[a] != unknown && by_names[a] != order[a])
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

  std::vector<double> read_coordinates(const StoredArray &line) const
  {
    std::vector<double> x(line.axes[0].length);
    file.read(line, {0}, {x.size()}, x.data());
    const Packing packing(line);
    for (double &value : x)
      value = packing.offset + packing.scale * packing.checked(value);
    return x;
  }

  std::vector<double> coordinates_along(const unsigned int d, const StoredArray::Axis &axis) const
  {
    const double first = settings.first_point[d], last = settings.last_point[d];
    const StoredArray *attached = attached_to(axis);
    const auto found = attached ? std::vector{attached} : fitting(roles[d], axis);
    if (found.size() > 1)
      throw InputError(fmt::format("the coordinates of {} along {} are ambiguous: {} and {} fit",
                                   array.describe(),
                                   roles[d],
                                   found[0]->path,
                                   found[1]->path));
    if (found.empty() && axis.length == 1)
      return {};
    if (found.empty() ? first == last : found[0]->axes[0].length != axis.length)
      throw InputError(fmt::format("the file has no list of {} coordinates along {} for {}. Add "
                                   "one, or set {} and {}",
                                   axis.length,
                                   roles[d],
                                   array.describe(),
                                   settings.parameter("first point"),
                                   settings.parameter("last point")));

    std::vector<double> x(axis.length);
    if (found.empty())
      std::generate(x.begin(), x.end(), [i = 0.]() mutable { return i++; });
    else
      x = read_coordinates(*found[0]);
    if (const double from = x.front(), span = x.back() - from; first != last && span != 0)
      for (double &value : x)
        value = first + (value - from) / span * (last - first);

    for (std::size_t i = 0; i < x.size(); ++i)
      if (!std::isfinite(x[i] - x[0]) ||
          (i > 0 && !(x[1] > x[0] ? x[i] > x[i - 1] : x[i] < x[i - 1])))
        throw InputError(fmt::format("the coordinates along {} must rise or fall throughout, but "
                                     "number {} of {} is {}",
                                     roles[d],
                                     i + 1,
                                     x.size(),
                                     std::isnan(x[i]) ? "missing" : text::number(x[i])));
    return x;
  }

  const ArrayFile &file;
  const GridVariable &variable;
  const StoredArray &array;
  const FieldFile &settings;
  /// The arrays with one axis, and the directions that their names give them.
  std::vector<std::pair<const StoredArray *, char>> lines;
};
} // namespace

GridLayout
find_layout(const ArrayFile &file, const GridVariable &variable, const FieldFile &settings)
{
  return LayoutFinder(file, variable, settings).find();
}
} // namespace helicity_mhd
