#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/io/table.h>

#include <boost/algorithm/string/replace.hpp>
#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace helicity_mhd
{
namespace
{
using Fields = std::vector<std::string>;

/// Reads the line at the start of @p text and removes it. Gives nothing if it has no end.
std::optional<Fields> take_line(std::string_view &text)
{
  Fields fields(1);
  bool in_quotes = false;
  for (std::size_t i = 0; i < text.size(); ++i)
  {
    const char c = text[i];
    if (c == '"')
    {
      if (!in_quotes && i > 0 && text[i - 1] == '"')
        fields.back() += c;
      in_quotes = !in_quotes;
    }
    else if (in_quotes || (c != ',' && c != '\n' && c != '\r'))
      fields.back() += c;
    else if (c == ',')
      fields.emplace_back();
    else if (c == '\n')
    {
      text.remove_prefix(i + 1);
      return fields;
    }
  }
  return std::nullopt;
}

std::string quoted_if_needed(const std::string &field)
{
  if (field.find_first_of(",\"\r\n") == std::string::npos)
    return field;
  return '"' + boost::replace_all_copy(field, "\"", "\"\"") + '"';
}

std::string line_of(const Fields &fields)
{
  std::string line;
  for (std::size_t i = 0; i < fields.size(); ++i)
    line += (i > 0 ? "," : "") + quoted_if_needed(fields[i]);
  return line + '\n';
}

std::string formatted(const double value)
{
  return std::isnan(value) ? "nan" : fmt::format("{:.17g}", value);
}

std::size_t index_of(const Fields &fields, const std::string &name)
{
  return std::find(fields.begin(), fields.end(), name) - fields.begin();
}
} // namespace

CsvTable::CsvTable(const MPI_Comm communicator,
                   std::filesystem::path file_path,
                   const std::optional<std::uint64_t> resumed_step)
  : communicator(communicator)
  , path(std::move(file_path))
{
  on_root(communicator, [&] {
    if (resumed_step && std::filesystem::exists(path))
      keep_rows_up_to(*resumed_step);
    else
      rewrite("");
  });
}

void CsvTable::add_row(const Row &row)
{
  on_root(communicator, [&] {
    add_missing_columns(row);
    Fields fields(columns.size(), "nan");
    for (const auto &[name, value] : row)
      fields[index_of(columns, name)] = formatted(value);
    file->append(line_of(fields));
  });
}

void CsvTable::sync()
{
  on_root(communicator, [&] { file->sync(); });
}

void CsvTable::keep_rows_up_to(const std::uint64_t step)
{
  const std::string content = read_file(path);
  std::string_view rest = content;
  const std::optional<Fields> header = take_line(rest);
  if (!header)
    return rewrite("");

  columns = *header;
  const std::size_t step_column = index_of(columns, "step");
  if (step_column == columns.size())
    throw std::runtime_error("Cannot continue '" + path.string() +
                             "': it has no column 'step'. Move it away to start a new one.");

  std::string kept = line_of(columns);
  while (const std::optional<Fields> fields = take_line(rest))
    if (fields->size() == columns.size())
    {
      // After a power cut, a block of zero bytes can stand in for the start of a row.
      const char *const text = (*fields)[step_column].c_str();
      char *end;
      if (std::strtod(text, &end) <= step && end != text)
        kept += line_of(*fields);
    }
  rewrite(kept);
}

void CsvTable::add_missing_columns(const Row &row)
{
  Fields widened = columns;
  for (const auto &entry : row)
    if (index_of(widened, entry.first) == widened.size())
      widened.push_back(entry.first);
  if (widened.size() == columns.size())
    return;

  const std::string content = read_file(path);
  std::string_view rest = content;
  take_line(rest);

  std::string new_content = line_of(widened);
  while (std::optional<Fields> fields = take_line(rest))
  {
    fields->resize(widened.size(), "nan");
    new_content += line_of(*fields);
  }
  rewrite(new_content);
  columns = widened;
}

void CsvTable::rewrite(const std::string &content)
{
  replace_file(path, content);
  file.emplace(path, O_WRONLY);
}
} // namespace helicity_mhd
