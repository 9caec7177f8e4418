// Plain HDF5, and NetCDF-4, whose dimensions are HDF5's dimension scales.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/field_files/array_file.h>

#include <hdf5.h>

#include <cmath>
#include <optional>

namespace helicity_mhd
{
namespace
{
/// The library reports a failure by a negative number, and keeps its cause on a stack.
template <typename Result>
Result check(const Result result)
{
  if (result >= 0)
    return result;
  std::string cause;
  const auto innermost = [](unsigned int, const H5E_error2_t *error, void *text) -> herr_t {
    if (auto &found = *static_cast<std::string *>(text); found.empty() && error->desc)
      found = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &cause);
  throw InputError(text::starts_with(cause, "truncated file")
                     ? "the file is truncated: it is shorter than its HDF5 header claims"
                     : "the file is damaged or truncated: HDF5 reports '" + cause + "'");
}

class Handle
{
public:
  Handle(const hid_t id)
    : id(check(id))
  {}
  Handle(const Handle &) = delete;
  ~Handle() { H5Idec_ref(id); }
  operator hid_t() const { return id; }

private:
  hid_t id;
};

bool is_number(const hid_t type)
{
  return H5Tget_class(type) == H5T_INTEGER || H5Tget_class(type) == H5T_FLOAT;
}

/// Nothing unless @p read gives a few short texts.
template <typename Read>
std::vector<std::string> read_texts(const hid_t type, const std::size_t length, const Read &read)
{
  const std::size_t width = H5Tget_size(type);
  if (H5Tget_class(type) != H5T_STRING || length == 0 || length > H5S_MAX_RANK ||
      width > StoredArray::longest_attribute)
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

/// The texts in the dataset at @p path, in the file of @p object.
std::vector<std::string> texts_at(const hid_t object, const std::string &path)
{
  const Handle dataset(H5Dopen2(object, ("/" + path).c_str(), H5P_DEFAULT)),
    type(H5Dget_type(dataset)), space(H5Dget_space(dataset));
  return read_texts(type, check(H5Sget_simple_extent_npoints(space)), [&](void *to) {
    return H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, to);
  });
}

std::vector<StoredArray::Axis> axes_of(const hid_t dataset, const hid_t properties)
{
  hsize_t lengths[H5S_MAX_RANK], chunk[H5S_MAX_RANK];
  const int n = check(H5Sget_simple_extent_dims(Handle(H5Dget_space(dataset)), lengths, nullptr));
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
                    scales[a],
                    is_chunked && chunk[a] > 0 ? chunk[a] : 1});
  for (StoredArray::Axis &axis : axes)
    if (axis.length == 3 && !axis.coordinates.empty())
      axis.labels = texts_at(dataset, axis.coordinates);
  return axes;
}

std::optional<StoredArray> describe(const hid_t dataset, const std::string &path)
{
  const Handle type(H5Dget_type(dataset)), properties(H5Dget_create_plist(dataset));
  // NetCDF-4 keeps an empty array for a dimension without coordinates.
  const std::vector<std::string> title = texts_of(dataset, "NAME");
  if (!is_number(type) || (!title.empty() && text::starts_with(title[0], "This is a netCDF dim")))
    return {};

  StoredArray array;
  array.path = path;
  array.axes = axes_of(dataset, properties);
  array.is_integer = H5Tget_class(type) == H5T_INTEGER;
  array.bytes_per_value = H5Tget_size(type);
  for (const char *name : StoredArray::number_attributes)
    if (has(dataset, name))
      array.numbers[name] = Attribute(dataset, name).numbers();
  for (const char *name : StoredArray::text_attributes)
    if (const std::vector<std::string> texts = texts_of(dataset, name); !texts.empty())
      array.texts[name] = texts[0];

  // HDF5's own fill value is zero unless the writer chose one.
  if (double fill = 0; !array.is_integer &&
                       H5Pget_fill_value(properties, H5T_NATIVE_DOUBLE, &fill) >= 0 && fill != 0)
    array.numbers["_FillValue"].push_back(fill);
  return array;
}

hid_t open_for_reading(const std::filesystem::path &path)
{
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  check(H5Pset_fapl_sec2(access));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  // Many parallel file systems have no locks.
  check(H5Pset_file_locking(access, false, true));
#endif
  return check(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
}

class Hdf5File : public ArrayFile
{
public:
  explicit Hdf5File(const std::filesystem::path &path)
    : file(open_for_reading(path))
  {
    // Other links repeat an array, or lead to other files.
    std::vector<std::string> paths;
    const auto note = [](hid_t, const char *name, const H5L_info_t *link, void *list) -> herr_t {
      auto &found = *static_cast<std::vector<std::string> *>(list);
      if (link->type == H5L_TYPE_HARD)
        found.emplace_back(name);
      return found.size() > max_arrays;
    };
    if (check(H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, note, &paths)) > 0)
      throw InputError("the file passes the limit of " + std::to_string(max_arrays) +
                       " arrays and groups");

    for (const std::string &name : paths)
      if (const Handle object(H5Oopen(file, name.c_str(), H5P_DEFAULT));
          H5Iget_type(object) == H5I_DATASET)
        if (std::optional<StoredArray> array = describe(object, name))
          arrays.push_back(std::move(*array));
  }

  void read(const StoredArray &array,
            const Indices &start,
            const Indices &count,
            double *values) const override
  {
    const Handle dataset(H5Dopen2(file, array.path.c_str(), H5P_DEFAULT));
    require_filters(Handle(H5Dget_create_plist(dataset)), array);
    const std::vector<hsize_t> from(start.begin(), start.end()), n(count.begin(), count.end());
    const Handle in_file(H5Dget_space(dataset)),
      in_memory(H5Screate_simple(static_cast<int>(n.size()), n.data(), nullptr));
    check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, from.data(), nullptr, n.data(), nullptr));
    check(H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values));
  }

private:
  static void require_filters(const hid_t properties, const StoredArray &array)
  {
    for (int i = 0; i < H5Pget_nfilters(properties); ++i)
      if (char name[32] = {};
          H5Zfilter_avail(H5Pget_filter2(
            properties, i, nullptr, nullptr, nullptr, sizeof(name), name, nullptr)) <= 0)
        throw InputError(array.path + " is compressed by the filter " + text::quote(name) +
                         ", which this HDF5 library lacks; save it with gzip (zlib) instead");
  }

  Handle file;
};
} // namespace

std::unique_ptr<ArrayFile> open_hdf5(const std::filesystem::path &path)
{
  return std::make_unique<Hdf5File>(path);
}
} // namespace helicity_mhd
