#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/field_files/array_file.h>

#include <fcntl.h>
#include <netcdf.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <fstream>

namespace helicity_mhd
{
namespace
{
void check(const int status)
{
  if (status != NC_NOERR)
    throw InputError(std::string("the file cannot be read: ") + nc_strerror(status));
}

class NetcdfFile : public ArrayFile
{
public:
  explicit NetcdfFile(const std::filesystem::path &path)
  {
    // The library fetches what looks like a URL, so it never sees a name that the user chose.
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    check(descriptor < 0 ? errno : NC_NOERR);
    const int status = nc_open(("/dev/fd/" + std::to_string(descriptor)).c_str(), NC_NOWRITE, &id);
    ::close(descriptor);
    check(status);
  }

  NetcdfFile(const NetcdfFile &) = delete;
  ~NetcdfFile() override { nc_close(id); }

  void list_arrays()
  {
    int n_variables = 0;
    check(nc_inq_nvars(id, &n_variables));
    for (int variable = 0; variable < n_variables; ++variable)
    {
      char name[NC_MAX_NAME + 1];
      nc_type type = NC_NAT;
      int n_axes = 0, dimensions[NC_MAX_VAR_DIMS];
      check(nc_inq_var(id, variable, name, &type, &n_axes, dimensions, nullptr));
      if (type == NC_CHAR)
      {
        add_labels(variable, name, {dimensions, dimensions + n_axes});
        continue;
      }

      StoredArray &array = arrays.emplace_back();
      variables.push_back(variable);
      array.path = name;
      array.is_integer = type != NC_FLOAT && type != NC_DOUBLE;
      check(nc_inq_type(id, type, nullptr, &array.bytes_per_value));
      if (array.is_integer)
        array.default_fill =
          default_fill_of_integers(array.bytes_per_value, type <= NC_INT || type == NC_INT64);
      for (int a = 0; a < n_axes; ++a)
      {
        std::size_t length = 0;
        check(nc_inq_dim(id, dimensions[a], name, &length));
        array.axes.push_back({length, name, name});
      }
      read_attributes(variable, array);
    }
  }

  std::string read(const StoredArray &array,
                   const Indices &start,
                   const Indices &count,
                   double *values) const override
  {
    check(nc_get_vara_double(
      id, variables.at(&array - arrays.data()), start.data(), count.data(), values));
    return "";
  }

private:
  /// Keeps a variable of characters if it has three rows.
  void add_labels(const int variable, const std::string &path, const std::vector<int> &dimensions)
  {
    if (dimensions.empty() || dimensions.size() > 2)
      return;
    char dimension[NC_MAX_NAME + 1];
    std::size_t n_rows = 0, width = 1;
    check(nc_inq_dim(id, dimensions[0], dimension, &n_rows));
    if (dimensions.size() == 2)
      check(nc_inq_dimlen(id, dimensions[1], &width));
    if (n_rows != 3 || width > StoredArray::longest_attribute)
      return;

    std::string rows(3 * width, '\0');
    check(nc_get_var_text(id, variable, rows.data()));
    labels.push_back({path, dimension, {}});
    for (std::size_t i = 0; i < 3; ++i)
      labels.back().texts.emplace_back(text::trim(rows.substr(i * width, width).c_str()));
  }

  /// Tells whether there is such an attribute of characters.
  bool read_text(const int variable, const char *name, StoredArray &array) const
  {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    if (nc_inq_att(id, variable, name, &type, &length) != NC_NOERR || type != NC_CHAR ||
        length > StoredArray::longest_attribute)
      return false;
    char text[StoredArray::longest_attribute + 1] = {};
    check(nc_get_att_text(id, variable, name, text));
    array.texts[name] = text;
    return true;
  }

  void read_attributes(const int variable, StoredArray &array) const
  {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    for (const char *name : StoredArray::number_attributes)
      if (!read_text(variable, name, array) &&
          nc_inq_att(id, variable, name, &type, &length) == NC_NOERR)
      {
        const bool is_usable = type != NC_CHAR && length <= StoredArray::longest_attribute;
        std::vector<double> &values = array.numbers[name];
        values.assign(is_usable ? length : 1, NAN);
        if (is_usable)
          check(nc_get_att_double(id, variable, name, values.data()));
      }
    for (const char *name : StoredArray::text_attributes)
      read_text(variable, name, array);
    for (const char *name : StoredArray::label_attributes)
      read_text(variable, name, array);
  }

  int id = -1;
  /// The library's number for each of the arrays.
  std::vector<int> variables;
};
} // namespace

std::unique_ptr<ArrayFile> open_classic_netcdf(const std::filesystem::path &path)
{
  std::ifstream header(path, std::ios::binary);
  check_netcdf_header(header, std::filesystem::file_size(path));
  auto file = std::make_unique<NetcdfFile>(path);
  file->list_arrays();
  return file;
}
} // namespace helicity_mhd
