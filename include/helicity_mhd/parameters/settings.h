#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace helicity_mhd
{
/// The text that the user gave one parameter.
struct Setting
{
  std::string text;
  /// As in "run.prm:12" or "--set".
  std::string place;
  /// Where a relative path in the text starts.
  std::filesystem::path directory;
};

/// Gives a file's decoded text or throws an InputError.
using FileLoader = std::function<std::string(const std::filesystem::path &)>;

/// Reads a parameter file from disk, within the limit on its size.
std::string load_parameter_file(const std::filesystem::path &path);

/// Collects the last setting of each parameter from files and from the command line. It knows the
/// syntax and the names, and leaves the values alone.
class Settings
{
public:
  /// @p names are all that may be set, as in "Mesh/Adaptivity/Formula".
  Settings(std::vector<std::string> names, FileLoader load);

  void read_file(const std::filesystem::path &path);

  /// Takes "Mesh/Cells=32, 32, 32".
  void read_override(const std::string &assignment);

  std::map<std::string, Setting> by_name;
  std::vector<std::string> warnings;

private:
  struct OpenFile;

  void read_text(const std::string &content, OpenFile &file);
  void read_lines(const std::string &content, OpenFile &file);
  void note_line(const std::string &name, OpenFile &file);
  void read_statement(std::string_view statement, OpenFile &file);
  void include(std::string_view value, const OpenFile &parent);
  std::string assign(std::string_view assignment, const std::string &section, Setting setting);

  std::vector<std::string> parameter_names;
  std::vector<std::string> section_names;
  FileLoader load;
  unsigned int n_includes = 0;
  std::size_t n_bytes = 0;
};
} // namespace helicity_mhd
