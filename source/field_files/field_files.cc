// The parameters of initial fields that come from files.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/field_files/field_files.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/parameters/path_text.h>
#include <helicity_mhd/parameters/value_text.h>

#include <algorithm>
#include <cmath>

namespace helicity_mhd
{
namespace
{
std::string tidy_path(const Setting &setting)
{
  const std::filesystem::path path = unquote_path(setting.text);
  if (setting.text.find("://") != std::string::npos)
    throw InputError("only a local file can be read, not a URL; download it first");
  return path.empty() ? "" : quote_path(from_any_directory(setting.directory / path).string());
}

std::string tidy_variables(const Setting &setting)
{
  if (setting.text.empty())
    return "";
  std::vector<std::string> names = text::split(setting.text, ',');
  for (std::string &name : names)
  {
    name = text::trim(unquote_path(name).string());
    if (name.empty() || name.find_first_of("#\\\"'~") != std::string::npos)
      throw InputError("a name is empty, or holds one of # \\ \" ' ~");
  }
  if (names.size() != 1 && names.size() != 3)
    throw InputError("expected one name or three, separated by commas");
  return text::join(names, ", ");
}

std::string tidy_axes(const Setting &setting)
{
  std::vector<std::string> letters;
  for (const std::string &word : text::split(setting.text, ','))
    for (const char letter : text::starts_with(text::key(word), "comp") ? "c"
                             : text::key(word) == "time"                ? "t"
                                                                        : text::key(word))
    {
      if (std::string_view("xyzct").find(letter) == std::string_view::npos ||
          std::count(letters.begin(), letters.end(), std::string(1, letter)) > 0)
        throw InputError("expected each of x, y, z, c and t at most once, as in 'z, y, x', found " +
                         text::quote(setting.text));
      letters.emplace_back(1, letter);
    }
  return text::join(letters, ", ");
}

std::string tidy_time(const Setting &setting, const Constants &constants)
{
  if (setting.text.empty())
    return "";
  // More than any file holds, and within every type of index.
  constexpr double largest_index = 1e9;
  const double index = std::strtod(canonical::count(setting.text, constants).c_str(), nullptr);
  if (!(index == std::floor(index) && std::abs(index) <= largest_index))
    throw InputError(
      "expected the index of a time, such as 0 for the first or -1 for the last, found " +
      text::quote(setting.text));
  return std::to_string(static_cast<long>(index));
}

/// Three equal factors are written as one, so that an earlier run's are recognised.
std::string tidy_scale(const Setting &setting, const Constants &constants)
{
  const bool is_one =
    text::split(setting.text, ',').size() < 3 && setting.text.find(';') == std::string::npos;
  const std::vector<std::string> factors =
    text::split(is_one ? canonical::number(setting.text, constants)
                       : canonical::triple(setting.text, constants, canonical::number),
                ',');
  for (const std::string &factor : factors)
    if (!std::isfinite(std::strtod(factor.c_str(), nullptr)))
      throw InputError(text::quote(factor) + " is out of range: expected a finite number");
  return std::equal(factors.begin() + 1, factors.end(), factors.begin())
           ? factors[0]
           : text::join(factors, ", ");
}

void declare(ParameterTable &table, FieldFile &file, const char *more)
{
  const std::string field = file.field();
  table.add_text(
    {field + " file",
     "",
     "a path",
     "A grid of values in NetCDF or HDF5, relative to the parameter file that names it. It is "
     "added to the formulas." +
       std::string(more)},
    tidy_path,
    [&file](const std::string &value, const std::string &) { file.path = unquote_path(value); });
  table.add_text(
    {field + " variables",
     "",
     "one name or three, separated by commas",
     "The file's array, or its arrays or labels for x, y and z. Empty takes the usual names."},
    tidy_variables,
    [&file](const std::string &value, const std::string &) {
      file.variables = value.empty() ? std::vector<std::string>() : text::split(value, ',');
    });
  table.add_text({field + " axes",
                  "",
                  "x, y, z, c and t in any order",
                  "The order of the arrays' axes as NumPy shows it, with c for the components and "
                  "t for the time, if "
                  "the file does not tell."},
                 tidy_axes,
                 [&file](const std::string &value, const std::string &) {
                   file.axes = text::join(text::split(value, ','), "");
                 });
  table.add(
    field + " first point",
    file.first_point,
    "Where the grid's first stored point lies. Along each direction in which the last point "
    "differs, the two replace or rescale the file's coordinates.");
  table.add(field + " last point", file.last_point, "Where the grid's last stored point lies.");
  table.add_text(
    {field + " time",
     "",
     "a whole number, or nothing",
     "Which time of a series is read: its index, from 0 for the first, or -1 for the last."},
    [&table](const Setting &setting) { return tidy_time(setting, table.constants); },
    [&file](const std::string &value, const std::string &) {
      file.time = value.empty() ? std::nullopt : std::optional(std::stol(value));
    });
  table.add_text(
    {field + " scale",
     "1",
     "one finite number or three, separated by commas",
     "The factor of the file's values, or one for each of the components x, y and z."},
    [&table](const Setting &setting) { return tidy_scale(setting, table.constants); },
    [&file](const std::string &value, const std::string &) {
      const std::vector<std::string> factors = text::split(value, ',');
      for (unsigned int d = 0; d < 3; ++d)
        file.scale[d] = std::strtod(factors[d % factors.size()].c_str(), nullptr);
    });
}
} // namespace

void FieldFiles::declare_parameters(ParameterTable &table, Parameters &)
{
  table.begin_section("Initial conditions");
  declare(table, magnetic_field, " A plane of normal field gives the potential field in the box.");
  table.add("Magnetic field part",
            magnetic_field.part,
            {"all", "potential"},
            "`potential` takes from the file only its flux through the conducting walls, and "
            "gives the potential field with that flux.");
  declare(table, vector_potential, " The magnetic field is its curl.");
  declare(table, velocity, "");
}

void FieldFiles::find_conflicts(const Parameters &parameters, Objections &conflicts) const
{
  for (const FieldFile *file : all())
    conflicts.add_if(!file->path.empty() && parameters.verification.manufactured_solution != "none",
                     {file->parameter("file"), "Verification/Manufactured solution"},
                     "a manufactured solution brings its own initial fields");
  conflicts.add_if(!magnetic_field.path.empty() && !vector_potential.path.empty(),
                   {magnetic_field.parameter("file"), vector_potential.parameter("file")},
                   "only one file can give the magnetic field");
  conflicts.add_if(magnetic_field.part != FieldFile::Part::all && magnetic_field.path.empty(),
                   {magnetic_field.parameter("part"), magnetic_field.parameter("file")},
                   "only the field of a file can be reduced to its potential part");
}

Parameters without_field_files(Parameters parameters)
{
  for (std::shared_ptr<Plugin> &plugin : parameters.plugins)
    if (dynamic_cast<const FieldFiles *>(plugin.get()))
      (plugin = std::make_shared<FieldFiles>())->name = FieldFiles::registered_name;
  return parameters;
}

namespace
{
const Registration<FieldFiles> registration(FieldFiles::registered_name);
} // namespace
} // namespace helicity_mhd
