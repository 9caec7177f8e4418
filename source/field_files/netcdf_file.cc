#include <helicity_mhd/base/errors.h>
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
        continue;

      StoredArray &array = arrays.emplace_back();
      variables.push_back(variable);
      array.path = name;
      array.is_integer = type != NC_FLOAT && type != NC_DOUBLE;
      check(nc_inq_type(id, type, nullptr, &array.bytes_per_value));
      for (int a = 0; a < n_axes; ++a)
      {
        std::size_t length = 0;
        check(nc_inq_dim(id, dimensions[a], name, &length));
        array.axes.push_back({length, name, name});
        if (length == 3)
          array.axes.back().labels = three_texts(name);
      }
      read_attributes(variable, array);
    }
  }

  void read(const StoredArray &array,
            const Indices &start,
            const Indices &count,
            double *values) const override
  {
    check(nc_get_vara_double(
      id, variables.at(&array - arrays.data()), start.data(), count.data(), values));
  }

private:
  /// The rows of the variable @p name, if it holds three of characters.
  std::vector<std::string> three_texts(const char *name) const
  {
    int variable = 0, n_axes = 0, dimensions[NC_MAX_VAR_DIMS];
    nc_type type = NC_NAT;
    if (nc_inq_varid(id, name, &variable) != NC_NOERR)
      return {};
    check(nc_inq_var(id, variable, nullptr, &type, &n_axes, dimensions, nullptr));
    std::size_t lengths[2] = {0, 1};
    for (int a = 0; a < n_axes && n_axes <= 2; ++a)
      check(nc_inq_dimlen(id, dimensions[a], &lengths[a]));
    if (type != NC_CHAR || lengths[0] != 3 || lengths[1] > StoredArray::longest_attribute)
      return {};

    std::string rows(3 * lengths[1], '\0');
    check(nc_get_var_text(id, variable, rows.data()));
    std::vector<std::string> texts;
    for (std::size_t i = 0; i < 3; ++i)
      texts.emplace_back(rows.substr(i * lengths[1], lengths[1]).c_str());
    return texts;
  }

  void read_attributes(const int variable, StoredArray &array) const
  {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    for (const char *name : StoredArray::number_attributes)
      if (nc_inq_att(id, variable, name, &type, &length) == NC_NOERR)
      {
        const bool is_usable = type != NC_CHAR && length <= StoredArray::longest_attribute;
        std::vector<double> &values = array.numbers[name];
        values.assign(is_usable ? length : 1, NAN);
        if (is_usable)
          check(nc_get_att_double(id, variable, name, values.data()));
      }
    for (const char *name : StoredArray::text_attributes)
      if (char text[StoredArray::longest_attribute + 1] = {};
          nc_inq_att(id, variable, name, &type, &length) == NC_NOERR && type == NC_CHAR &&
          length <= StoredArray::longest_attribute)
      {
        check(nc_get_att_text(id, variable, name, text));
        array.texts[name] = text;
      }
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
