// Reads an array that is stored in its own file or in raw ones.
#include "hdf5_dataset.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <utility>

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
  , dataset(H5Dopen2(file, path.c_str(), Handle(object_access())))
  , space(H5Dget_space(dataset))
  , properties(H5Dget_create_plist(dataset))
{
  require_filters();
  require_raw_files();
  if (H5Pget_layout(properties) == H5D_VIRTUAL)
    list_mappings();
  if (H5Pget_layout(properties) != H5D_CHUNKED)
    return;

  chunk.resize(lengths_of(space).size());
  check(H5Pget_chunk(properties, static_cast<int>(chunk.size()), chunk.data()));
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

  const Handle box(box_in(space, start, count));
  const std::vector<Sizes> lost = lost_chunks(start, count);
  check(H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, box, H5P_DEFAULT, values));
  for (const Sizes &corner : lost)
  {
    Sizes first = corner, lengths = chunk;
    for (std::size_t a = 0; a < chunk.size(); ++a)
    {
      first[a] = std::max(corner[a], start[a]) - start[a];
      lengths[a] = std::min(corner[a] + chunk[a] - start[a], count[a]) - first[a];
    }
    const double gap = NAN;
    check(H5Dfill(&gap,
                  H5T_NATIVE_DOUBLE,
                  values,
                  H5T_NATIVE_DOUBLE,
                  Handle(box_in(in_memory, first, lengths))));
  }
  return lost.empty() ? "" : "Some chunks of " + path + " were never stored";
}

std::vector<Sizes> Dataset::lost_chunks(const Sizes &start, const Sizes &count) const
{
  std::vector<Sizes> corners(chunk.empty() ? 0 : 1);
  for (std::size_t a = 0; a < chunk.size(); ++a)
    for (const Sizes &so_far : std::exchange(corners, {}))
      for (hsize_t i = start[a] / chunk[a] * chunk[a]; i < start[a] + count[a]; i += chunk[a])
        corners.emplace_back(so_far).push_back(i);

  // H5Dget_chunk_info_by_coord() is no choice: it takes the wrong chunk if a later axis can grow.
  const auto is_stored = [&](const Sizes &corner) {
    if (hsize_t size = 0; H5Dget_chunk_storage_size(dataset, corner.data(), &size) < 0 || size == 0)
      known_lost.insert(corner);
    return known_lost.count(corner) == 0;
  };
  corners.erase(std::remove_if(corners.begin(), corners.end(), is_stored), corners.end());
  return corners;
}
} // namespace helicity_mhd::hdf5
