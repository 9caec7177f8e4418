// Places the points of a field's arrays along one direction.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/field_files/grid_lines.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace helicity_mhd
{
namespace
{
using List = std::vector<double>;

void require_monotonic(const List &x, const char direction)
{
  for (std::size_t i = 0; i < x.size(); ++i)
    if (!std::isfinite(x[i] - x[0]) ||
        (i > 0 && !(x[1] > x[0] ? x[i] > x[i - 1] : x[i] < x[i - 1])))
      throw InputError(fmt::format("the coordinates along {} must rise or fall throughout, but "
                                   "number {} of {} is {}",
                                   direction,
                                   i + 1,
                                   x.size(),
                                   std::isnan(x[i]) ? "missing" : text::number(x[i])));
}

/// Empty if the file has none of the right length.
List stored_list(const GridLines &lines,
                 const StoredArray &array,
                 const StoredArray::Axis &axis,
                 const char direction)
{
  const GridLines::Line *attached = lines.attached_to(axis);
  const auto found = attached ? std::vector{attached} : lines.fitting(direction, array, axis);
  if (found.size() > 1)
    throw InputError(fmt::format("the coordinates of {} along {} are ambiguous: {} and {} fit",
                                 array.describe(),
                                 direction,
                                 found[0]->array->path,
                                 found[1]->array->path));
  if (found.empty())
    for (const auto &[path, fault] : lines.file.broken_links)
      if (role_called(path.substr(path.rfind('/') + 1)) == direction)
        throw InputError(fault);
  if (found.empty() || found[0]->axis->length != axis.length)
    return {};
  const auto [x, gap] = lines.values(*found[0]);
  if (!gap.empty())
    throw InputError(fmt::format("the coordinates along {} are incomplete. {}", direction, gap));
  require_monotonic(x, direction);
  return x;
}

List midpoints(const List &faces)
{
  List centres;
  for (std::size_t i = 1; i < faces.size(); ++i)
    centres.push_back((faces[i - 1] + faces[i]) / 2);
  return centres;
}

/// Empty unless the centres are evenly spaced, since only then do they fix their cells' faces.
List faces_round(List centres)
{
  // In spacings: the round-off of coordinates in single precision.
  constexpr double slack = 0.01;
  const double spacing = (centres.back() - centres[0]) / static_cast<double>(centres.size() - 1);
  for (std::size_t i = 0; i < centres.size(); ++i)
    if (std::abs((centres[i] - centres[0]) / spacing - static_cast<double>(i)) > slack)
      return {};
  centres.insert(centres.begin(), centres[0] - spacing);
  centres.push_back(centres.back() + spacing);
  return midpoints(centres);
}

/// The @p length points that are staggered against one of the @p lists, or none.
List staggered_against(const std::vector<List> &lists, const std::size_t length)
{
  for (const List &other : lists)
    if (other.size() == length + 1)
      return midpoints(other);
  for (const List &other : lists)
    if (other.size() + 1 == length && other.size() > 1)
      return faces_round(other);
  return {};
}

/// Moves the outermost points of all @p lists to @p first and @p last, which keeps them staggered.
void rescale(const std::vector<List *> &lists, const double first, const double last)
{
  if (lists.empty())
    return;
  double from = INFINITY, to = -INFINITY;
  for (const List *x : lists)
  {
    from = std::min({from, x->front(), x->back()});
    to = std::max({to, x->front(), x->back()});
  }
  if (lists[0]->front() > lists[0]->back())
    std::swap(from, to);
  for (List *x : lists)
    for (double &value : *x)
      value = first + (value - from) / (to - from) * (last - first);
}
} // namespace

std::vector<List> find_coordinates(
  const GridLines &lines,
  const std::vector<std::pair<const StoredArray *, const StoredArray::Axis *>> &arrays,
  const unsigned int d,
  const FieldFile &settings)
{
  const char direction = axis_roles[d];
  const double first = settings.first_point[d], last = settings.last_point[d];
  std::vector<List> stored;
  std::size_t longest = 0;
  for (const auto &[array, axis] : arrays)
  {
    stored.push_back(axis ? stored_list(lines, *array, *axis, direction) : List());
    longest = std::max(longest, axis ? axis->length : 0);
  }

  std::vector<List> result = stored;
  std::vector<List *> in_units_of_the_file;
  for (std::size_t i = 0; i < arrays.size(); ++i)
  {
    const auto &[array, axis] = arrays[i];
    if (!axis || axis->length == 1)
      continue;
    List &x = result[i];
    if (x.empty())
      x = staggered_against(stored, axis->length);
    if (!x.empty())
    {
      in_units_of_the_file.push_back(&x);
      continue;
    }

    const bool has_uneven_centres =
      std::any_of(stored.begin(), stored.end(), [n = axis->length](const List &other) {
        return other.size() + 1 == n && other.size() > 1;
      });
    if (first == last || has_uneven_centres)
      throw InputError(
        fmt::format("the file has no list of {} coordinates along {} for {}. Add one, ",
                    axis->length,
                    direction,
                    array->describe()) +
        (has_uneven_centres ? "since the uneven centres of cells do not tell where their faces lie"
                            : "or set " + settings.parameter("first point") + " and " +
                                settings.parameter("last point")));
    const bool is_at_centres = axis->length + 1 == longest;
    x.resize(axis->length + is_at_centres);
    std::iota(x.begin(), x.end(), 0.);
    rescale({&x}, first, last);
    if (is_at_centres)
      x = midpoints(x);
  }
  if (first != last)
    rescale(in_units_of_the_file, first, last);
  for (const List &x : result)
    require_monotonic(x, direction);
  return result;
}
} // namespace helicity_mhd
