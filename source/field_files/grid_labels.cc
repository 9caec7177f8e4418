#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/field_files/grid_labels.h>

#include <algorithm>
#include <set>

namespace helicity_mhd
{
namespace
{
using Labels = std::vector<std::string>;

/// Every list of three texts that the file ties to @p axis. Three equal ones, such as units, are
/// none.
std::vector<Labels>
labels_of(const ArrayFile &file, const StoredArray &array, const StoredArray::Axis &axis)
{
  std::vector<Labels> all;
  for (const StoredLabels &labels : file.labels)
  {
    const auto is_beside = [&](const std::string &name) {
      return labels.path == array.group() + name;
    };
    if (axis.coordinates.empty()
          ? is_beside(axis.name) || is_beside("component") ||
              std::any_of(std::begin(StoredArray::label_attributes),
                          std::end(StoredArray::label_attributes),
                          is_beside)
          : labels.path == axis.coordinates || labels.dimension == axis.coordinates)
      all.push_back(labels.texts);
  }
  for (const char *name : StoredArray::label_attributes)
    if (const auto list = array.texts.find(name); list != array.texts.end())
      all.push_back(
        text::split(list->second, list->second.find(',') == std::string::npos ? ' ' : ','));
  const auto are_no_labels = [](const Labels &texts) {
    return texts.size() != 3 || std::set(texts.begin(), texts.end()).size() == 1;
  };
  all.erase(std::remove_if(all.begin(), all.end(), are_no_labels), all.end());
  return all;
}

Labels keys_of(Labels labels)
{
  for (std::string &label : labels)
    label = text::key(label);
  return labels;
}

/// Where each of the @p names stands among the @p labels, if they are the same three.
std::optional<ComponentOrder> places_of(const Labels &names, const Labels &labels)
{
  if (std::set(names.begin(), names.end()).size() != 3 ||
      !std::is_permutation(names.begin(), names.end(), labels.begin(), labels.end()))
    return {};
  ComponentOrder order;
  for (unsigned int d = 0; d < 3; ++d)
    order[d] = std::find(labels.begin(), labels.end(), names[d]) - labels.begin();
  return order;
}

/// What all three share says nothing, though it may hold an x or a y as "flux density" does.
Labels without_common_ends(Labels keys)
{
  for (unsigned int end = 0; end < 2; ++end)
  {
    std::size_t n = 0;
    while (std::all_of(keys.begin(), keys.end(), [&](const std::string &key) {
      return n < key.size() && key[n] == keys[0][n];
    }))
      ++n;
    for (std::string &key : keys)
      key = std::string(key.rbegin(), key.rend() - static_cast<long>(n));
  }
  return keys;
}

std::optional<ComponentOrder> order_by(const Labels &labels)
{
  Labels keys = without_common_ends(keys_of(labels));
  for (const Labels &names :
       {Labels{"0", "1", "2"}, {"1", "2", "3"}, {"i", "j", "k"}, {"u", "v", "w"}})
    if (const auto order = places_of(names, keys))
      return order;
  for (std::string &key : keys)
    key.erase(
      std::remove_if(key.begin(), key.end(), [](const char c) { return c < 'x' || c > 'z'; }),
      key.end());
  return places_of({"x", "y", "z"}, keys);
}
} // namespace

ComponentOrder order_of_components(const GridLines &lines,
                                   const StoredArray &array,
                                   const StoredArray::Axis &axis,
                                   const FieldFile &settings)
{
  std::vector<Labels> all = labels_of(lines.file, array, axis);
  if (const GridLines::Line *line = lines.attached_to(axis);
      all.empty() && line && line->axis->length == 3)
    if (const std::vector<double> numbers = lines.values(*line).first;
        !std::is_sorted(numbers.begin(), numbers.end()))
      all.push_back({text::number(numbers[0]), text::number(numbers[1]), text::number(numbers[2])});
  if (all.empty())
    return {{0, 1, 2}};

  std::set<ComponentOrder> orders;
  Labels lists;
  for (const Labels &labels : all)
  {
    lists.push_back(text::quote(text::join(labels, ", ")));
    if (const auto order = order_by(labels))
      orders.insert(*order);
  }
  if (orders.size() != 1)
    throw InputError(
      "the components of " + array.describe() + " are labelled " + text::join(lists, " and ") +
      ", which does not tell x, y and z. If they are Cartesian, name the labels of x, y and z in " +
      settings.parameter("variables"));
  return *orders.begin();
}

std::optional<ComponentOrder>
find_labels(const ArrayFile &file, const StoredArray &array, const std::vector<std::string> &names)
{
  for (const StoredArray::Axis &axis : array.axes)
    if (axis.length == 3)
      for (const Labels &labels : labels_of(file, array, axis))
        if (const auto order = places_of(keys_of(names), keys_of(labels)))
          return order;
  return {};
}
} // namespace helicity_mhd
