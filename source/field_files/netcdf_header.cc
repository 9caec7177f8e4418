#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/field_files/array_file.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <istream>

namespace helicity_mhd
{
namespace
{
/// The library's own limits, for which its callers make room.
constexpr std::uint64_t longest_name = 256, most_axes = 1024;
/// The tags with which the format opens its lists.
constexpr std::uint64_t dimension_tag = 10, variable_tag = 11, attribute_tag = 12;

class Header
{
public:
  Header(std::istream &file, const std::uint64_t size)
    : file(file)
    , size(size)
  {
    version = number(4) & 0xFFU;
    require(version == 1 || version == 2 || version == 5, "its version is unknown");
  }

  /// Sizes are doubles, since a product of lengths may pass 64 bits.
  double bytes_claimed()
  {
    const auto n_records = static_cast<double>(count());
    std::vector<double> lengths;
    for_each_in_list(dimension_tag, [&] { lengths.push_back(static_cast<double>(count())); });
    skip_attributes();

    double end = 0, first_record_end = 0, record = 0, padded_record = 0;
    unsigned int n_record_variables = 0;
    for_each_in_list(variable_tag, [&] {
      const std::uint64_t n_axes = count();
      require(n_axes <= most_axes, "a variable has too many dimensions");
      double bytes = 1;
      bool has_records = false;
      for (std::uint64_t a = 0; a < n_axes; ++a)
      {
        const std::uint64_t id = count();
        require(id < lengths.size() && (a == 0 || lengths[id] > 0), "a dimension is unknown");
        has_records |= lengths[id] == 0;
        bytes *= std::max(1., lengths[id]);
      }
      skip_attributes();
      bytes *= static_cast<double>(size_of_type());
      count();
      double &last = has_records ? first_record_end : end;
      last = std::max(last, static_cast<double>(number(version == 1 ? 4 : 8)) + bytes);
      if (has_records)
      {
        ++n_record_variables;
        record += bytes;
        padded_record += 4 * std::ceil(bytes / 4);
      }
    });
    const double stride = n_record_variables == 1 ? record : padded_record;
    return n_records == 0 ? end : std::max(end, first_record_end + (n_records - 1) * stride);
  }

private:
  static void require(const bool holds, const std::string &otherwise)
  {
    if (!holds)
      throw InputError("the NetCDF header is damaged: " + otherwise);
  }

  void advance(const std::uint64_t n_items, const std::uint64_t bytes_each)
  {
    if (n_items > (size - position) / bytes_each)
      throw InputError("the file is truncated: it ends inside its NetCDF header");
    position += n_items * bytes_each;
  }

  std::uint64_t number(const unsigned int n_bytes)
  {
    advance(n_bytes, 1);
    std::uint64_t value = 0;
    for (unsigned int i = 0; i < n_bytes; ++i)
      value = value << 8 | static_cast<unsigned char>(file.get());
    return value;
  }

  std::uint64_t count() { return number(version == 5 ? 8 : 4); }

  void skip(const std::uint64_t n_items, const std::uint64_t bytes_each)
  {
    advance(n_items, bytes_each);
    advance(-position % 4, 1);
    file.seekg(static_cast<std::streamoff>(position));
  }

  std::uint64_t size_of_type()
  {
    constexpr std::uint64_t sizes[] = {1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const std::uint64_t type = number(4);
    require(type >= 1 && type <= (version == 5 ? 11 : 6), "a type is unknown");
    return sizes[type - 1];
  }

  /// Each entry of a list opens with its name.
  template <typename Read>
  void for_each_in_list(const std::uint64_t tag, const Read &read_rest)
  {
    const std::uint64_t found = number(4), n = count();
    require(found == tag || (found == 0 && n == 0), "a list is out of place");
    require(n <= ArrayFile::max_arrays,
            fmt::format("a list claims {} entries, and the limit is {}", n, ArrayFile::max_arrays));
    for (std::uint64_t i = 0; i < n; ++i)
    {
      const std::uint64_t length = count();
      require(length <= longest_name, "a name is too long");
      skip(length, 1);
      read_rest();
    }
  }

  void skip_attributes()
  {
    for_each_in_list(attribute_tag, [&] {
      const std::uint64_t bytes_each = size_of_type();
      skip(count(), bytes_each);
    });
  }

  std::istream &file;
  const std::uint64_t size;
  std::uint64_t position = 0, version = 0;
};
} // namespace

void check_netcdf_header(std::istream &file, const std::uint64_t size)
{
  if (const double claimed = Header(file, size).bytes_claimed();
      claimed > static_cast<double>(size))
    throw InputError(fmt::format(
      "the file is truncated: its header claims {:.15g} bytes, and it has {}", claimed, size));
}
} // namespace helicity_mhd
