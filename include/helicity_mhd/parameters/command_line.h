#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace helicity_mhd
{
struct CommandLine
{
  /// The parameter file. Empty means the defaults.
  std::filesystem::path file;
  /// From --set and --output in their order, each like "Mesh/Cells=32, 32, 32".
  std::vector<std::string> overrides;
  /// From --plugin. No parameter file can load code.
  std::vector<std::filesystem::path> plugins;
  bool resume = false;
  bool overwrite = false;
  bool validate = false;
  bool help = false;
  bool version = false;
  bool print_parameters = false;
  bool print_reference = false;
};

/// Throws an InputError on a wrong option, and if a run is asked for without a file.
CommandLine parse_command_line(int argc, const char *const *argv);

std::string help_text();
} // namespace helicity_mhd
