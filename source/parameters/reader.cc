#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/parameters/reader.h>

#include <set>

namespace helicity_mhd
{
namespace
{
/// As in "run.prm:3: Mesh/Warp = '0.1' with Mesh/Geometry = 'ball' (--set): only a box ...".
std::string describe(const Objection &conflict, const Settings &settings, const Input &input)
{
  std::string place;
  std::vector<std::string> parts;
  for (const std::string &name : conflict.names)
  {
    parts.push_back(name + " = " + text::quote(input.values.at(name)));
    if (const auto setting = settings.by_name.find(name); setting == settings.by_name.end())
      parts.back() += " (default)";
    else if (place.empty())
      place = setting->second.place + ": ";
    else
      parts.back() += " (" + setting->second.place + ")";
  }
  return place + text::join(parts, " with ") + ": " + conflict.cause;
}
} // namespace

Input read_input(const CommandLine &command_line, const FileLoader &load)
{
  Input input;
  ParameterTable table;
  declare_parameters(table, input.parameters);

  std::vector<std::string> names;
  for (const ParameterTable::Entry &entry : table.entries())
    names.push_back(entry.name);
  Settings settings(names, load);
  if (!command_line.file.empty())
    settings.read_file(command_line.file);
  for (const std::string &assignment : command_line.overrides)
    settings.read_override(assignment);

  std::set<std::string> changed;
  for (const ParameterTable::Entry &entry : table.entries())
  {
    if (const auto setting = settings.by_name.find(entry.name); setting != settings.by_name.end())
      table.set(entry.name, setting->second);
    if ((input.values[entry.name] = table.get(entry.name)) != entry.default_text)
      changed.insert(entry.name);
    if (!entry.may_change_on_resume)
      input.fixed_on_resume[entry.name] = entry.default_text;
    if (entry.formulas &&
        (entry.use == FormulaUse::in_the_equations || entry.use == FormulaUse::on_walls))
      for (const Formula &formula : entry.formulas())
        if (formula.depends_on_time())
          input.parameters.formulas_in_time.push_back(entry.name);
  }

  const std::vector<Objection> conflicts = find_conflicts(input.parameters, command_line.resume);
  if (!conflicts.empty())
    throw InputError(describe(conflicts.front(), settings, input));

  // An echo sets every parameter, so only a value other than the default shows an intent.
  input.warnings = settings.warnings;
  for (const Objection &unused : find_unused(input.parameters))
    for (const std::string &name : unused.names)
      if (changed.erase(name) > 0)
        input.warnings.push_back(settings.by_name.at(name).place + ": " + name +
                                 " has no effect, because " + unused.cause);

  for (const ParameterTable::Entry &entry : table.entries())
    if (entry.formulas && changed.count(entry.name) > 0)
      for (const Formula &formula : entry.formulas())
        input.parameters.formulas.emplace_back(entry.use, formula);

  input.echo = table.print(command_line.print_parameters);
  return input;
}
} // namespace helicity_mhd
