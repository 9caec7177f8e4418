#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/parameters/reader.h>

#include <boost/algorithm/string/replace.hpp>

namespace helicity_mhd
{
namespace
{
std::string table_cell(const std::string &content)
{
  return " " + boost::replace_all_copy(content, "|", "\\|") + " |";
}
} // namespace

std::string parameter_reference_markdown()
{
  Parameters parameters;
  ParameterTable table;
  declare_parameters(table, parameters);

  std::string page = "# Parameters\n\n"
                     "[Input](input.md) describes the syntax of files, numbers and formulas.\n"
                     "This page is generated: `build/helicity_mhd --print-reference > "
                     "doc/parameters.md`.\n";
  // A plug-in may add to an earlier section.
  std::vector<std::string> headings;
  std::map<std::string, std::string> rows;
  for (const ParameterTable::Entry &entry : table.entries())
  {
    const std::size_t slash = entry.name.rfind('/');
    const std::string section =
      slash == std::string::npos ? "Top level" : entry.name.substr(0, slash);
    if (rows.count(section) == 0)
      headings.push_back(section);
    rows[section] +=
      "|" + table_cell("`" + entry.name.substr(slash + 1) + "`") +
      table_cell(entry.default_text.empty() ? "empty" : "`" + entry.default_text + "`") +
      table_cell(entry.allowed) + table_cell(entry.help) + "\n";
  }
  for (const std::string &section : headings)
    page += "\n## " + section +
            "\n\n| Parameter | Default | Allowed | Meaning |\n| --- | --- | --- | --- |\n" +
            rows[section];
  return page;
}
} // namespace helicity_mhd
