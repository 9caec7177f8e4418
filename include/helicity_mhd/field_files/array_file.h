// What NetCDF and HDF5 files have in common. Every fault is an InputError that lacks the file's
// name.
#pragma once

#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace helicity_mhd
{
/// The description of an array of numbers in a file.
struct StoredArray
{
  struct Axis
  {
    std::size_t length = 0;
    /// Both may be empty. The second is the path of the array that the file attaches to the axis.
    std::string name{}, coordinates{};
    /// The library unpacks this many entries at once.
    std::size_t chunk = 1;
  };

  /// With its groups, as in "fields/Bx".
  std::string path;
  /// The last one runs fastest.
  std::vector<Axis> axes;
  bool is_integer = false;
  std::size_t bytes_per_value = 8;
  /// It is reached through a link, so it may repeat another.
  bool is_linked = false;
  /// What NetCDF leaves in an array of this type of integers where nothing was written.
  std::optional<double> default_fill;

  /// The attributes that are read. One of the first kind may be saved as text, and holds a NaN if
  /// it is neither text nor numbers. Several texts are joined by commas.
  static constexpr const char *number_attributes[] = {"scale_factor",
                                                      "add_offset",
                                                      "_FillValue",
                                                      "missing_value",
                                                      "FillValue",
                                                      "MissingValue",
                                                      "valid_min",
                                                      "valid_max",
                                                      "valid_range"};
  static constexpr const char *text_attributes[] = {"_Unsigned", "axis"};
  static constexpr const char *label_attributes[] = {"components", "component_names", "labels"};
  static constexpr std::size_t longest_attribute = 256;
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::string> texts;

  std::string name() const { return path.substr(path.rfind('/') + 1); }
  std::string group() const { return path.substr(0, path.rfind('/') + 1); }
  /// As in "Bx(z = 40, y = 41, x = 42)".
  std::string describe() const;
};

/// Three texts, which may name the components of a vector.
struct StoredLabels
{
  /// The second is as StoredArray::Axis::coordinates.
  std::string path, dimension;
  std::vector<std::string> texts;
};

class ArrayFile
{
public:
  using Indices = std::vector<std::size_t>;
  static constexpr std::size_t max_arrays = 10'000;

  virtual ~ArrayFile() = default;

  /// Reads a box of one of the arrays, as it is stored. Where the file stores nothing it gives NaN,
  /// and returns the cause.
  virtual std::string read(const StoredArray &array,
                           const Indices &start,
                           const Indices &count,
                           double *values) const = 0;

  std::vector<StoredArray> arrays;
  std::vector<StoredLabels> labels;
  /// By their paths, each with a sentence that says so. They matter only if they are needed.
  std::map<std::string, std::string> broken_links;
};

/// Tells the format by the content.
std::unique_ptr<ArrayFile> open_array_file(const std::filesystem::path &path);

/// The three classic formats. NetCDF-4 is HDF5.
std::unique_ptr<ArrayFile> open_classic_netcdf(const std::filesystem::path &path);
std::unique_ptr<ArrayFile> open_hdf5(const std::filesystem::path &path);

/// Walks through the header of a classic NetCDF file of @p size bytes, and throws an InputError if
/// it claims more than the file holds. The library would allocate whatever a header asks for, and
/// read zeros past the end.
void check_netcdf_header(std::istream &file, std::uint64_t size);

/// For StoredArray::default_fill. Bytes have none, since by NetCDF's conventions all 256 are data.
std::optional<double> default_fill_of_integers(std::size_t bytes_per_value, bool is_signed);

/// What the stored numbers of an array mean, by the CF conventions: offset + scale x
/// checked(number).
class Packing
{
public:
  explicit Packing(const StoredArray &array);

  /// NaN for a value that is missing.
  double checked(double stored) const;

  double scale = 1, offset = 0;

private:
  std::vector<double> missing;
  double least, greatest;
  /// What turns a negative integer into the unsigned one that it stands for.
  double wrap = 0;
};
} // namespace helicity_mhd
