#include <helicity_mhd/base/text.h>
#include <helicity_mhd/field_files/grid_lines.h>

#include <algorithm>
#include <regex>

namespace helicity_mhd
{
char role_called(const std::string &name)
{
  static const std::regex direction(
    "(?:n|i|dim|coords?|grid|axis)([xyz])|"
    "([xyz])(?:c|f|s|dim|coords?|coordinates?|grid|axis|faces?|centers?|centres?|edges?|stag)?"),
    time("[ni]?(?:t|time|timestep|step|frame|snapshot)s?");
  const std::string key = text::key(name);
  if (std::smatch match; std::regex_match(key, match, direction))
    return match.format("$1$2")[0];
  return std::regex_match(key, time) ? 't' : unknown_role;
}

GridLines::GridLines(const ArrayFile &file)
  : file(file)
{
  const auto is_long = [](const StoredArray::Axis &axis) { return axis.length != 1; };
  for (const StoredArray &array : file.arrays)
    if (!array.axes.empty() && std::count_if(array.axes.begin(), array.axes.end(), is_long) <= 1)
    {
      char role = role_called(array.name());
      if (role == unknown_role && array.texts.count("axis") > 0)
        role = role_called(array.texts.at("axis"));
      lines.push_back(
        {&array, &*std::find_if(array.axes.begin(), array.axes.end() - 1, is_long), role});
    }
}

const GridLines::Line *GridLines::attached_to(const StoredArray::Axis &axis) const
{
  std::vector<const Line *> sharing;
  for (const Line &line : lines)
    if (line.array->path == axis.coordinates)
      return &line;
    else if (line.role != unknown_role && line.role != 't' && !line.array->is_linked &&
             !axis.coordinates.empty() && line.axis->coordinates == axis.coordinates)
      sharing.push_back(&line);
  return sharing.size() == 1 ? sharing[0] : nullptr;
}

char GridLines::role_of(const StoredArray::Axis &axis) const
{
  const char by_name = role_called(axis.name);
  const Line *line = attached_to(axis);
  return by_name == unknown_role && line ? line->role : by_name;
}

std::vector<const GridLines::Line *>
GridLines::fitting(const char role, const StoredArray &array, const StoredArray::Axis &axis) const
{
  // A link or a column may be a copy of a plain list, and so comes after it.
  std::map<std::array<bool, 3>, std::vector<const Line *>> by_distance;
  for (const Line &line : lines)
    if (const std::string &dimension = line.axis->coordinates;
        line.role == role && line.axis->length == axis.length &&
        (dimension.empty() || axis.coordinates.empty() || dimension == axis.coordinates))
      by_distance[{{line.array->group() != array.group(),
                    line.array->is_linked,
                    line.array->axes.size() > 1}}]
        .push_back(&line);
  return by_distance.empty() ? std::vector<const Line *>() : by_distance.begin()->second;
}

std::pair<std::vector<double>, std::string> GridLines::values(const Line &line) const
{
  ArrayFile::Indices count;
  for (const StoredArray::Axis &axis : line.array->axes)
    count.push_back(axis.length);
  std::vector<double> x(line.axis->length);
  const std::string gap = file.read(*line.array, ArrayFile::Indices(count.size()), count, x.data());
  const Packing packing(*line.array);
  for (double &value : x)
    value = packing.offset + packing.scale * packing.checked(value);
  return {x, gap};
}
} // namespace helicity_mhd
