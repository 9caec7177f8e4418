// Plain HDF5, and NetCDF-4, whose dimensions are HDF5's dimension scales.
#include "hdf5_dataset.h"

#include <helicity_mhd/field_files/array_file.h>

#include <cmath>
#include <set>

namespace helicity_mhd
{
namespace
{
using namespace hdf5;

bool is_number(const hid_t type)
{
  return H5Tget_class(type) == H5T_INTEGER || H5Tget_class(type) == H5T_FLOAT;
}

/// Nothing unless @p read gives a few short texts.
template <typename Read>
std::vector<std::string> read_texts(const hid_t type, const std::size_t length, const Read &read)
{
  const std::size_t width = H5Tget_size(type);
  if (H5Tget_class(type) != H5T_STRING || length == 0 ||
      length > 3 * StoredArray::longest_attribute || width > StoredArray::longest_attribute)
    return {};
  std::vector<std::string> result;
  if (check(H5Tis_variable_str(type)))
  {
    std::vector<char *> pointers(length);
    check(read(pointers.data()));
    for (char *pointer : pointers)
    {
      result.emplace_back(pointer ? pointer : "");
      H5free_memory(pointer);
    }
    return result;
  }
  std::string bytes(length * width, '\0');
  check(read(bytes.data()));
  for (std::size_t i = 0; i < length; ++i)
    result.emplace_back(text::trim(bytes.substr(i * width, width).c_str()));
  return result;
}

struct Attribute
{
  Attribute(const hid_t object, const char *name)
    : handle(H5Aopen(object, name, H5P_DEFAULT))
    , type(H5Aget_type(handle))
    , space(H5Aget_space(handle))
    , length(check(H5Sget_simple_extent_npoints(space)))
  {}

  std::vector<double> numbers() const
  {
    if (!is_number(type) || length > StoredArray::longest_attribute)
      return {NAN};
    std::vector<double> values(length);
    if (length > 0)
      check(H5Aread(handle, H5T_NATIVE_DOUBLE, values.data()));
    return values;
  }

  std::vector<std::string> texts() const
  {
    return read_texts(type, length, [&](void *to) { return H5Aread(handle, type, to); });
  }

  /// The path of the first object in each list of references, or an empty one.
  std::vector<std::string> targets() const
  {
    if (length == 0 || length > H5S_MAX_RANK)
      return {};
    std::vector<hvl_t> lists(length);
    check(H5Aread(handle, Handle(H5Tvlen_create(H5T_STD_REF_OBJ)), lists.data()));
    std::vector<std::string> paths;
    for (const hvl_t &list : lists)
    {
      char path[1024] = {};
      if (list.len > 0)
        H5Rget_name(handle, H5R_OBJECT, list.p, path, sizeof(path));
      paths.emplace_back(path + (path[0] == '/'));
      H5free_memory(list.p);
    }
    return paths;
  }

  Handle handle, type, space;
  std::size_t length;
};

bool has(const hid_t object, const char *attribute)
{
  return check(H5Aexists(object, attribute)) > 0;
}

std::vector<std::string> texts_of(const hid_t object, const char *attribute)
{
  return has(object, attribute) ? Attribute(object, attribute).texts() : std::vector<std::string>();
}

/// What sets the paths of a dataset's scales apart, if it lies in another file than @p home.
std::string prefix_of(const hid_t dataset, const std::filesystem::path &home)
{
  const std::filesystem::path file = file_of(dataset);
  return file == home ? "" : file.string() + ":/";
}

std::vector<StoredArray::Axis> axes_of(const hid_t dataset, const std::string &prefix)
{
  const Handle properties(H5Dget_create_plist(dataset));
  const Sizes lengths = lengths_of(Handle(H5Dget_space(dataset)));
  const int n = static_cast<int>(lengths.size());
  hsize_t chunk[H5S_MAX_RANK];
  const bool is_chunked =
    H5Pget_layout(properties) == H5D_CHUNKED && H5Pget_chunk(properties, n, chunk) == n;
  std::vector<std::string> labels = texts_of(dataset, "DIMENSION_LABELS"), scales;
  if (has(dataset, "DIMENSION_LIST"))
    scales = Attribute(dataset, "DIMENSION_LIST").targets();
  labels.resize(n);
  scales.resize(n);

  std::vector<StoredArray::Axis> axes;
  for (int a = 0; a < n; ++a)
    axes.push_back({lengths[a],
                    labels[a].empty() ? scales[a].substr(scales[a].rfind('/') + 1) : labels[a],
                    scales[a].empty() ? "" : prefix + scales[a],
                    is_chunked && chunk[a] > 0 ? chunk[a] : 1});
  return axes;
}

/// Nothing unless the dataset holds three texts, which may be rows of single characters.
std::vector<std::string> three_texts(const hid_t dataset,
                                     const std::vector<StoredArray::Axis> &axes)
{
  const Handle type(H5Dget_type(dataset));
  if (axes.empty() || axes.size() > 2 || axes[0].length != 3)
    return {};
  const std::size_t width = axes.size() == 2 ? axes[1].length : 1;
  if (width > StoredArray::longest_attribute)
    return {};
  const std::vector<std::string> pieces = read_texts(type, 3 * width, [&](void *to) {
    return H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, to);
  });
  std::vector<std::string> rows(pieces.empty() ? 0 : 3);
  for (std::size_t i = 0; i < pieces.size(); ++i)
    rows[i / width] += pieces[i];
  return rows;
}

/// NetCDF-4 keeps an empty array for a dimension without coordinates.
bool is_bare_dimension(const hid_t dataset)
{
  const std::vector<std::string> title = texts_of(dataset, "NAME");
  return !title.empty() && text::starts_with(title[0], "This is a netCDF dim");
}

void read_attributes(const hid_t dataset, StoredArray &array)
{
  const auto read_text = [&](const char *name) {
    const std::vector<std::string> texts = texts_of(dataset, name);
    if (!texts.empty())
      array.texts[name] = text::join(texts, ", ");
    return !texts.empty();
  };
  for (const char *name : StoredArray::number_attributes)
    if (has(dataset, name) && !read_text(name))
      array.numbers[name] = Attribute(dataset, name).numbers();
  for (const char *name : StoredArray::text_attributes)
    read_text(name);
  for (const char *name : StoredArray::label_attributes)
    read_text(name);
}

void read_type(const hid_t dataset, StoredArray &array)
{
  const Handle type(H5Dget_type(dataset));
  array.is_integer = H5Tget_class(type) == H5T_INTEGER;
  array.bytes_per_value = H5Tget_size(type);
  const std::optional<double> fill = chosen_fill_value(dataset);
  if (array.is_integer)
  {
    const auto usual =
      default_fill_of_integers(array.bytes_per_value, H5Tget_sign(type) != H5T_SGN_NONE);
    if (fill == usual || check(H5Aexists_by_name(dataset, "/", "_NCProperties", H5P_DEFAULT)))
      array.default_fill = usual;
  }
  if (fill && fill != array.default_fill)
    array.numbers["_FillValue"].push_back(*fill);
}

/// The sentence for a link that leads nowhere.
std::string describe_broken_link(const hid_t file, const std::string &path, const H5L_info_t &link)
{
  std::string value(link.u.val_size, '\0');
  check(H5Lget_val(file, path.c_str(), value.data(), value.size(), Handle(object_access())));
  const char *other_file = nullptr, *target = value.c_str();
  if (link.type == H5L_TYPE_EXTERNAL)
    check(H5Lunpack_elink_val(value.data(), value.size(), nullptr, &other_file, &target));
  return path + " is a link to " + target +
         (other_file ? " in '" + std::string(other_file) + "'" : "") +
         ", which is missing, cannot be read or leads round in a circle";
}

class Hdf5File : public ArrayFile
{
public:
  explicit Hdf5File(const std::filesystem::path &path)
    : home(path)
    , file(open_for_reading(path))
  {
    if (!add_group(file, ""))
      throw InputError("the file passes the limit of " + std::to_string(max_arrays) +
                       " arrays and groups");
    // The groups behind links may hold more links.
    for (std::size_t i = 0; i < links.size(); ++i)
      follow(Link(links[i]));
  }

  std::string read(const StoredArray &array,
                   const Indices &start,
                   const Indices &count,
                   double *values) const override
  {
    if (&array != last_array)
    {
      last_array = nullptr;
      if (const auto scale = foreign_scales.find(array.path); scale != foreign_scales.end())
        last_dataset.emplace(Handle(open_for_reading(scale->second.first)), scale->second.second);
      else
        last_dataset.emplace(file, array.path);
      last_array = &array;
    }
    return last_dataset->read({start.begin(), start.end()}, {count.begin(), count.end()}, values);
  }

private:
  using Link = std::pair<std::string, H5L_info_t>;

  /// Adds all below a group, unless it was added before. Returns false if that is too much.
  bool add_group(const hid_t group, const std::string &prefix)
  {
    hobj_ref_t address{};
    check(H5Rcreate(&address, group, ".", H5R_OBJECT, -1));
    std::error_code error;
    if (!groups.emplace(canonical(file_of(group), error), address).second)
      return true;

    std::vector<Link> found;
    const auto note = [](hid_t, const char *name, const H5L_info_t *link, void *list) -> herr_t {
      auto &so_far = *static_cast<std::vector<Link> *>(list);
      // There MATLAB keeps the contents of cells and objects, under names such as b and x.
      if (!text::starts_with(name, "#refs#"))
        so_far.emplace_back(name, *link);
      return so_far.size() > max_arrays;
    };
    check(H5Lvisit(group, H5_INDEX_NAME, H5_ITER_INC, note, &found));
    if (n_entries + found.size() > max_arrays)
      return false;
    n_entries += found.size();

    for (const auto &[name, link] : found)
      if (link.type != H5L_TYPE_HARD)
        links.emplace_back(prefix + name, link);
      else if (const Handle object(H5Oopen(group, name.c_str(), H5P_DEFAULT));
               H5Iget_type(object) == H5I_DATASET)
        add_dataset(object, prefix + name, !prefix.empty());
    return true;
  }

  void follow(const Link &link)
  {
    const std::string &path = link.first;
    const hid_t id = H5Oopen(file, path.c_str(), Handle(object_access()));
    if (id < 0)
      broken_links[path] = describe_broken_link(file, path, link.second);
    else if (const Handle object(id); H5Iget_type(object) == H5I_DATASET)
      add_dataset(object, path, true);
    else if (H5Iget_type(object) == H5I_GROUP && !add_group(object, path + "/"))
      broken_links[path] = path + " is a link that passes the limit of " +
                           std::to_string(max_arrays) + " arrays and groups";
  }

  void add_dataset(const hid_t dataset, const std::string &path, const bool is_linked)
  {
    const std::string prefix = prefix_of(dataset, home);
    StoredArray array;
    array.path = path;
    array.is_linked = is_linked;
    array.axes = axes_of(dataset, prefix);
    if (const std::vector<std::string> texts = three_texts(dataset, array.axes); !texts.empty())
      labels.push_back({path, array.axes[0].coordinates, texts});
    if (!is_number(Handle(H5Dget_type(dataset))) || is_bare_dimension(dataset))
      return;
    read_attributes(dataset, array);
    read_type(dataset, array);
    arrays.push_back(array);

    // An array of another file brings its scales along.
    for (const StoredArray::Axis &axis : array.axes)
      if (!prefix.empty() && !axis.coordinates.empty())
        if (const std::string scale = "/" + axis.coordinates.substr(prefix.size());
            foreign_scales.try_emplace(axis.coordinates, file_of(dataset), scale).second)
          add_dataset(
            Handle(H5Dopen2(dataset, scale.c_str(), H5P_DEFAULT)), axis.coordinates, true);
  }

  const std::filesystem::path home;
  const Handle file;
  std::size_t n_entries = 0;
  std::vector<Link> links;
  /// Those that have been added, by file and address.
  std::set<std::pair<std::filesystem::path, hobj_ref_t>> groups;
  /// The file and the path in it.
  std::map<std::string, std::pair<std::filesystem::path, std::string>> foreign_scales;
  /// An array is read in many blocks, and listing its sources takes time.
  mutable const StoredArray *last_array = nullptr;
  mutable std::optional<Dataset> last_dataset;
};
} // namespace

std::unique_ptr<ArrayFile> open_hdf5(const std::filesystem::path &path)
{
  return std::make_unique<Hdf5File>(path);
}
} // namespace helicity_mhd
