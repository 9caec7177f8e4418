#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/field_files/array_file.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>
#include <limits>
#include <sstream>

namespace helicity_mhd
{
namespace
{
std::string bytes_at(std::ifstream &file, const std::uintmax_t offset)
{
  // Enough for every format's signature, and for VTK's tag after an XML declaration.
  constexpr std::size_t length = 256;
  std::string bytes(length, '\0');
  file.clear();
  file.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), length);
  bytes.resize(file.gcount());
  return bytes;
}

/// For a file in neither format.
std::string what_it_is(const std::string &start)
{
  const std::string convert =
    "; contrib/convert_field, installed as helicity_mhd_convert_field, turns it into NetCDF";
  if (text::starts_with(start, "\x93NUMPY"))
    return "a NumPy array" + convert;
  if (text::starts_with(start, "PK\3\4"))
    return "a zip archive. If it is NumPy's" + convert;
  if (text::starts_with(start, "# vtk") || start.find("<VTKFile") != std::string::npos)
    return "a VTK file" + convert;
  if (text::starts_with(start, "MATLAB"))
    return "a MATLAB file that was saved without -v7.3" + convert;
  if (text::starts_with(start, "\x1f\x8b"))
    return "compressed by gzip; unpack it first";
  if (text::starts_with(start, "SIMPLE  ="))
    return "a FITS file" + convert;
  if (text::starts_with(start, "\x0e\3\x13\1"))
    return "an HDF4 file";
  if (text::starts_with(start, "netcdf "))
    return "the text that ncdump prints; ncgen turns it into NetCDF";
  return start.find('\0') == std::string::npos ? "text that starts " + text::quote(start)
                                               : "of an unknown kind";
}

/// Also as C and Fortran print them, as in "-99.f, 1d20". A word such as "none" gives a NaN.
std::vector<double> numbers_in(const StoredArray &array, const std::string &attribute)
{
  const std::string &typed = array.texts.at(attribute);
  if (std::none_of(typed.begin(), typed.end(), text::is_digit))
    return {NAN};
  std::string plain = text::lower(text::plain(typed));
  std::replace(plain.begin(), plain.end(), 'd', 'e');
  std::replace_if(
    plain.begin(), plain.end(), [](const char c) { return std::strchr(",;[]", c); }, ' ');

  std::vector<double> numbers;
  std::istringstream words(plain);
  for (std::string word; words >> word;)
  {
    char *end = nullptr;
    numbers.push_back(std::strtod(word.c_str(), &end));
    if (end == word.c_str() || std::strspn(end, "bfslu") != std::strlen(end))
      throw InputError("the attribute " + attribute + " of " + array.path + " is the text " +
                       text::quote(typed) + ", which is not a number");
  }
  return numbers;
}
} // namespace

std::string StoredArray::describe() const
{
  std::vector<std::string> parts;
  for (const Axis &axis : axes)
    parts.push_back((axis.name.empty() ? "" : axis.name + " = ") + std::to_string(axis.length));
  return path + "(" + text::join(parts, ", ") + ")";
}

std::unique_ptr<ArrayFile> open_array_file(const std::filesystem::path &path)
{
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path, error);
  if (error)
    throw InputError("cannot open the file: " + error.message());
  if (!std::filesystem::is_regular_file(status))
    throw InputError(std::filesystem::is_directory(status)
                       ? "this is a directory"
                       : "this is a pipe or a device, but each rank must read its own part");
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw InputError(std::string("cannot open the file: ") + std::strerror(errno));

  const std::string start = bytes_at(file, 0);
  if (start.empty())
    throw InputError("the file is empty");
  if (text::starts_with(start, "CDF"))
    return open_classic_netcdf(path);
  // HDF5 may follow a block of the user's, as it does in MATLAB's files.
  constexpr std::uintmax_t least_user_block = 512;
  const std::uintmax_t size = std::filesystem::file_size(path);
  for (std::uintmax_t offset = 0; offset < size; offset = std::max(least_user_block, 2 * offset))
    if (text::starts_with(bytes_at(file, offset), "\x89HDF"))
      return open_hdf5(path);
  throw InputError("the file is neither NetCDF nor HDF5: it is " + what_it_is(start));
}

std::optional<double> default_fill_of_integers(const std::size_t bytes_per_value,
                                               const bool is_signed)
{
  if (bytes_per_value == 1)
    return {};
  const double n_values = std::exp2(8. * static_cast<double>(bytes_per_value));
  return is_signed ? 1 - n_values / 2 : n_values - 1;
}

Packing::Packing(const StoredArray &array)
  : least(std::numeric_limits<double>::lowest())
  , greatest(std::numeric_limits<double>::max())
{
  if (const auto flag = array.texts.find("_Unsigned");
      array.is_integer && flag != array.texts.end() && text::lower(flag->second) == "true")
    wrap = std::exp2(8. * static_cast<double>(array.bytes_per_value));
  // What NetCDF leaves where nothing was written. Among integers that is an ordinary value if the
  // array has its own mark, or if _Unsigned moves it to the middle of the range.
  constexpr double default_fill_of_reals = 9.9692099683868690e+36;
  if (!array.is_integer)
    missing.push_back(default_fill_of_reals);
  else if (array.default_fill && array.numbers.count("_FillValue") == 0 &&
           (wrap == 0 || *array.default_fill > 0))
    missing.push_back(*array.default_fill);

  std::map<std::string, std::vector<double>> numbers = array.numbers;
  for (const char *name : StoredArray::number_attributes)
    if (array.texts.count(name) > 0)
      numbers[name] = numbers_in(array, name);

  const bool is_single = !array.is_integer && array.bytes_per_value == 4;
  for (auto &[name, values] : numbers)
  {
    // The last two are not in NetCDF's conventions, but plain HDF5 files use them.
    const bool marks_gaps = name == "_FillValue" || name == "missing_value" ||
                            name == "FillValue" || name == "MissingValue";
    if (!marks_gaps &&
        (values.size() != (name == "valid_range" ? 2 : 1) || std::isnan(values[0] + values.back())))
      throw InputError("the attribute " + name + " of " + array.path + " is not " +
                       (name == "valid_range" ? "two numbers" : "one number"));
    if (name == "scale_factor" || name == "add_offset")
    {
      (name == "scale_factor" ? scale : offset) = values[0];
      continue;
    }

    // These are compared with stored numbers, but need not have their type.
    for (double &value : values)
      if (is_single && std::abs(value) <= std::numeric_limits<float>::max())
        value = static_cast<float>(value);
      else if (value < 0)
        value += wrap;
    if (marks_gaps)
      missing.insert(missing.end(), values.begin(), values.end());
    if (name == "valid_min" || name == "valid_range")
      least = std::max(least, values.front());
    if (name == "valid_max" || name == "valid_range")
      greatest = std::min(greatest, values.back());
  }
  if (!std::isfinite(scale) || !std::isfinite(offset))
    throw InputError("the scale_factor or add_offset of " + array.path + " is not finite");
}

double Packing::checked(double stored) const
{
  if (stored < 0)
    stored += wrap;
  const bool is_there = stored >= least && stored <= greatest &&
                        std::find(missing.begin(), missing.end(), stored) == missing.end();
  return is_there ? stored : std::numeric_limits<double>::quiet_NaN();
}
} // namespace helicity_mhd
