// Parameter files in JSON and XML, as deal.II's ParameterHandler writes them.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace helicity_mhd
{
struct TreeEntry
{
  /// With its subsections, as in "Mesh/Cells".
  std::string name;
  std::string value;
  unsigned int line;
};

/// By the file's ending or, failing that, by its first character.
bool is_tree_file(const std::filesystem::path &path, const std::string &content);

/// The values in their order. An empty subsection cannot be told from an empty value. Throws an
/// InputError with the place.
std::vector<TreeEntry> read_tree_file(const std::filesystem::path &path,
                                      const std::string &content);
} // namespace helicity_mhd
