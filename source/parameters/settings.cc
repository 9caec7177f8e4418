#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/base/text_file.h>
#include <helicity_mhd/parameters/path_text.h>
#include <helicity_mhd/parameters/settings.h>
#include <helicity_mhd/parameters/tree_file.h>

#include <algorithm>
#include <sstream>

namespace helicity_mhd
{
namespace
{
constexpr std::size_t max_bytes = 2'000'000;
constexpr unsigned int max_include_depth = 16;
constexpr unsigned int max_includes = 256;
constexpr std::size_t max_warnings = 100;

/// The first word in lower case, and what follows it.
std::pair<std::string, std::string_view> split_keyword(const std::string_view statement)
{
  std::size_t length = 0;
  while (length < statement.size() && text::is_name_character(statement[length]))
    ++length;
  return {text::lower(statement.substr(0, length)), text::trim(statement.substr(length))};
}

/// A '#' starts a comment, except inside a quoted path.
std::string_view without_comment(std::string_view line)
{
  line = text::trim(line);
  auto [keyword, value] = split_keyword(line);
  if (const std::size_t equals = line.find('='); keyword == "set" && equals < line.find('#'))
    value = text::trim(line.substr(equals + 1));
  else if (keyword != "include")
    value = line;
  const std::size_t from = value.data() - line.data() + quoted_length(value);
  return text::trim(line.substr(0, line.find('#', from)));
}

std::string_view last_part(const std::string_view name)
{
  return name.substr(name.rfind('/') + 1);
}

std::string section_of(const std::string &name)
{
  return name.substr(0, name.size() - last_part(name).size());
}

/// The one of @p names that @p typed stands for. Its section is empty or ends in a slash.
std::string resolve(const std::string &typed,
                    const std::vector<std::string> &names,
                    const std::string &kind,
                    const std::string &place)
{
  const std::string key = text::key(typed);
  for (const std::string &name : names)
    if (text::key(name) == key)
      return name;

  // The right name in the wrong subsection is nearer than a similar name in this one.
  constexpr double weight_of_section = 0.2;
  const auto distance = [&](const std::string &name) {
    return text::distance(last_part(typed), last_part(name)) +
           weight_of_section * text::distance(section_of(typed), section_of(name));
  };
  const std::string nearest =
    *std::min_element(names.begin(), names.end(), [&](const auto &a, const auto &b) {
      return distance(a) < distance(b);
    });
  throw InputError(place + ": unknown " + kind + " " + text::quote(typed) + "; the nearest is '" +
                   nearest + "'");
}
} // namespace

struct Settings::OpenFile
{
  std::string place() const { return path.string() + ":" + std::to_string(line); }

  /// An included file starts in the subsection of its include statement.
  std::string section() const
  {
    return !open_sections.empty() ? open_sections.back().first + "/"
           : parent               ? parent->section()
                                  : "";
  }

  std::filesystem::path path;
  const OpenFile *parent;
  unsigned int line = 0;
  /// Each with the place where it was opened.
  std::vector<std::pair<std::string, std::string>> open_sections{};
  std::map<std::string, unsigned int> line_of_parameter{};
};

std::string load_parameter_file(const std::filesystem::path &path)
{
  return read_text_file(path, max_bytes);
}

Settings::Settings(std::vector<std::string> names, FileLoader load)
  : parameter_names(std::move(names))
  , load(std::move(load))
{
  for (const std::string &name : parameter_names)
    if (const std::size_t slash = name.rfind('/'); slash != std::string::npos)
      section_names.push_back(name.substr(0, slash));
  section_names.erase(std::unique(section_names.begin(), section_names.end()), section_names.end());
}

void Settings::read_file(const std::filesystem::path &path)
{
  OpenFile file{path, nullptr};
  read_text(load(path), file);
  if (by_name.empty())
    warnings.push_back(path.string() + ": the file sets no parameter");
}

void Settings::read_override(const std::string &assignment)
{
  assign(assignment, "", {"", "--set", {}});
}

void Settings::read_text(const std::string &content, OpenFile &file)
{
  if (content.find('\0') != std::string::npos)
    throw InputError(file.path.string() + ": this is not a text file");
  n_bytes += content.size();
  if (!is_tree_file(file.path, content))
    return read_lines(content, file);

  for (const TreeEntry &entry : read_tree_file(file.path, content))
  {
    file.line = entry.line;
    const std::string typed = file.section() + entry.name;
    if (entry.value.empty() &&
        std::any_of(section_names.begin(), section_names.end(), [&](const std::string &section) {
          return text::key(section) == text::key(typed);
        }))
      continue;
    const std::string name = resolve(typed, parameter_names, "parameter", file.place());
    by_name[name] = {entry.value, file.place(), file.path.parent_path()};
    note_line(name, file);
  }
}

void Settings::note_line(const std::string &name, OpenFile &file)
{
  unsigned int &earlier = file.line_of_parameter[name];
  if (earlier > 0 && warnings.size() < max_warnings)
    warnings.push_back(file.place() + ": " + name + " is set twice; this replaces line " +
                       std::to_string(earlier));
  earlier = file.line;
}

void Settings::read_lines(const std::string &content, OpenFile &file)
{
  std::istringstream lines(content);
  std::string line, statement;
  bool continued = false;
  for (unsigned int number = 1; std::getline(lines, line); ++number)
  {
    const std::string_view code = without_comment(line);
    if (continued && code.empty() && !text::trim(line).empty())
      continue;
    if (!continued)
      file.line = number;

    continued = !code.empty() && code.back() == '\\';
    statement += code.substr(0, code.size() - continued);
    if (!continued)
    {
      read_statement(text::trim(statement), file);
      statement.clear();
    }
  }

  if (continued)
    throw InputError(file.place() + ": the file ends after a '\\', which continues the line");
  if (!file.open_sections.empty())
    throw InputError(file.open_sections.back().second + ": subsection " +
                     file.open_sections.back().first + " has no 'end'");
}

void Settings::read_statement(const std::string_view statement, OpenFile &file)
{
  if (statement.empty())
    return;

  const auto [keyword, rest] = split_keyword(statement);
  if (keyword == "set")
    note_line(assign(rest, file.section(), {"", file.place(), file.path.parent_path()}), file);
  else if (keyword == "subsection")
    file.open_sections.emplace_back(
      resolve(file.section() + std::string(rest), section_names, "subsection", file.place()),
      file.place());
  else if (keyword == "end" && rest.empty())
  {
    if (file.open_sections.empty())
      throw InputError(file.place() + ": this 'end' closes no subsection");
    file.open_sections.pop_back();
  }
  else if (keyword == "include")
    include(rest, file);
  else
    throw InputError(file.place() + ": cannot read " + text::quote(statement) +
                     ": a line is 'set NAME = VALUE', 'subsection NAME', 'end' or 'include FILE'," +
                     " and a '\\' at its end continues it");
}

void Settings::include(const std::string_view value, const OpenFile &parent)
{
  OpenFile file{{}, &parent};
  const std::string content = with_origin(parent.place() + ": include", [&] {
    if (value.empty())
      throw InputError("the file name is missing");
    file.path = parent.path.parent_path() / unquote_path(value);

    unsigned int depth = 0;
    for (const OpenFile *open = &parent; open; open = open->parent, ++depth)
      if (open->path.lexically_normal() == file.path.lexically_normal())
        throw InputError(file.path.string() + " includes itself");
    if (depth > max_include_depth)
      throw InputError("files are nested more than " + std::to_string(max_include_depth) + " deep");
    if (++n_includes > max_includes)
      throw InputError("more than " + std::to_string(max_includes) + " files are included");

    std::string loaded = load(file.path);
    if (n_bytes + loaded.size() > max_bytes)
      throw InputError("the files together pass the limit of " + std::to_string(max_bytes) +
                       " bytes");
    return loaded;
  });
  read_text(content, file);
}

std::string
Settings::assign(const std::string_view assignment, const std::string &section, Setting setting)
{
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos)
    throw InputError(setting.place + ": expected NAME = VALUE, found " + text::quote(assignment));

  const std::string typed = section + std::string(text::trim(assignment.substr(0, equals)));
  std::string name = resolve(typed, parameter_names, "parameter", setting.place);
  setting.text = text::trim(assignment.substr(equals + 1));
  by_name[name] = std::move(setting);
  return name;
}
} // namespace helicity_mhd
