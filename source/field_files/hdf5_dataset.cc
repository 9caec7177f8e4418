// Reads an array that is stored in its own file or in raw ones.
#include "hdf5_dataset.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <map>
#include <numeric>

namespace helicity_mhd::hdf5
{
std::optional<double> chosen_fill_value(const hid_t dataset)
{
  constexpr double default_of_bytes = -127, default_of_unsigned_bytes = 255;
  double fill = 0;
  if (H5Pget_fill_value(Handle(H5Dget_create_plist(dataset)), H5T_NATIVE_DOUBLE, &fill) < 0 ||
      fill == 0 ||
      (H5Tget_size(Handle(H5Dget_type(dataset))) == 1 &&
       (fill == default_of_bytes || fill == default_of_unsigned_bytes)))
    return {};
  return fill;
}

Dataset::Dataset(const hid_t file, const std::string &path, const unsigned int depth)
  : path(path)
  , depth(depth)
  , dataset(H5Dopen2(file, path.c_str(), H5P_DEFAULT))
  , space(H5Dget_space(dataset))
  , properties(H5Dget_create_plist(dataset))
{
  require_filters();
  require_raw_files();
  if (H5Pget_layout(properties) == H5D_VIRTUAL)
    list_mappings();
  if (H5Pget_layout(properties) != H5D_CHUNKED)
    return;

  const Sizes lengths = lengths_of(space);
  chunk.resize(lengths.size());
  check(H5Pget_chunk(properties, static_cast<int>(chunk.size()), chunk.data()));
  hsize_t n_chunks = 1, n_stored = 0;
  for (std::size_t a = 0; a < chunk.size(); ++a)
    n_chunks *= (lengths[a] + chunk[a] - 1) / chunk[a];
  check(H5Dget_num_chunks(dataset, space, &n_stored));
  if (n_stored == n_chunks)
    chunk.clear();
}

void Dataset::require_filters() const
{
  for (int i = 0; i < H5Pget_nfilters(properties); ++i)
    if (char name[32] = {};
        H5Zfilter_avail(H5Pget_filter2(
          properties, i, nullptr, nullptr, nullptr, sizeof(name), name, nullptr)) <= 0)
      throw InputError(path + " is compressed by the filter " + text::quote(name) +
                       ", which this HDF5 library lacks; save it with gzip (zlib) instead");
}

/// The library reads zeros past the end of a raw file.
void Dataset::require_raw_files() const
{
  const Handle access(H5Dget_access_plist(dataset));
  const std::filesystem::path prefix = name_from(
    [&](char *to, const std::size_t size) { return H5Pget_efile_prefix(access, to, size); });
  hsize_t rest =
    check(H5Sget_simple_extent_npoints(space)) * H5Tget_size(Handle(H5Dget_type(dataset)));
  for (int i = 0; i < H5Pget_external_count(properties) && rest > 0; ++i)
  {
    char name[PATH_MAX + 1] = {};
    off_t offset = 0;
    hsize_t size = 0;
    check(H5Pget_external(properties, i, PATH_MAX, name, &offset, &size));
    size = std::min(size, rest);
    rest -= size;
    std::error_code error;
    if (std::filesystem::file_size(prefix / name, error) < offset + size || error)
      throw InputError(path + " is kept in the raw file '" + name + "', which is " +
                       (error ? "missing" : "truncated"));
  }
}

std::string Dataset::read(const Sizes &start, const Sizes &count, double *values) const
{
  const Handle in_memory(space_of(count));
  std::fill_n(values, check(H5Sget_simple_extent_npoints(in_memory)), NAN);
  if (H5Pget_layout(properties) == H5D_VIRTUAL)
    return read_virtual(start, count, values);
  if (H5Pget_external_count(properties) == 0 && H5Dget_storage_size(dataset) == 0)
    return "No value of " + path + " was ever stored";
  check(H5Dread(dataset,
                H5T_NATIVE_DOUBLE,
                in_memory,
                Handle(box_in(space, start, count)),
                H5P_DEFAULT,
                values));
  return chunk.empty() ? "" : mark_lost_chunks(start, count, values);
}

std::string Dataset::mark_lost_chunks(const Sizes &start, const Sizes &count, double *values) const
{
  // A chunk that was never stored reads as the fill value, or is left as it was. The library finds
  // a chunk by a linear search, so only those are looked up.
  double fill = NAN;
  H5Pget_fill_value(properties, H5T_NATIVE_DOUBLE, &fill);
  std::map<Sizes, bool> is_stored;
  std::string cause;
  Sizes corner(chunk.size());
  const hsize_t n_values =
    std::accumulate(count.begin(), count.end(), hsize_t{1}, std::multiplies());
  for (hsize_t i = 0; i < n_values; ++i)
    if (values[i] == fill || std::isnan(values[i]))
    {
      for (hsize_t a = chunk.size(), rest = i; a-- > 0; rest /= count[a])
        corner[a] = (start[a] + rest % count[a]) / chunk[a] * chunk[a];
      const auto [entry, is_new] = is_stored.try_emplace(corner);
      if (is_new)
      {
        unsigned int filters = 0;
        haddr_t address = HADDR_UNDEF;
        hsize_t size = 0;
        check(H5Dget_chunk_info_by_coord(dataset, corner.data(), &filters, &address, &size));
        if (!(entry->second = size > 0))
          cause = "Some chunks of " + path + " were never stored";
      }
      if (!entry->second)
        values[i] = NAN;
    }
  return cause;
}
} // namespace helicity_mhd::hdf5
