#pragma once

#include "hdf5_handle.h"

#include <memory>
#include <optional>
#include <set>
#include <vector>

namespace helicity_mhd::hdf5
{
/// The value that the writer chose for what is not written. Zero, the library's own, does not
/// count. Nor do NetCDF's defaults for bytes, which are data by its conventions.
std::optional<double> chosen_fill_value(hid_t dataset);

/// The values of an array. Where none were stored, the library makes up zeros and this gives NaN.
class Dataset
{
public:
  /// @p depth counts the virtual datasets that have led here.
  Dataset(hid_t file, const std::string &path, unsigned int depth = 0);

  /// As ArrayFile::read().
  std::string read(const Sizes &start, const Sizes &count, double *values) const;

private:
  /// A part of a virtual dataset, and the part of another dataset that holds its values.
  struct Mapping
  {
    std::string file, path;
    std::shared_ptr<Handle> here, there;
  };

  void require_filters() const;
  void require_raw_files() const;
  /// The first corners of those that meet a box.
  std::vector<Sizes> lost_chunks(const Sizes &start, const Sizes &count) const;
  void list_mappings();
  /// Null if it is missing.
  std::unique_ptr<Dataset> open_source(const Mapping &mapping) const;
  std::string read_virtual(const Sizes &start, const Sizes &count, double *values) const;

  const std::string path;
  const unsigned int depth;
  const Handle dataset, space, properties;
  /// Empty if it has none.
  Sizes chunk;
  /// Once it has been read, a lost chunk may lie in the library's cache and pass for a stored one.
  mutable std::set<Sizes> known_lost;
  std::vector<Mapping> mappings;
};
} // namespace helicity_mhd::hdf5
