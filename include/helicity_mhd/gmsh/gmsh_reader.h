#pragma once

#include <helicity_mhd/base/text_file.h>
#include <helicity_mhd/elements/coarse_mesh.h>

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace helicity_mhd
{
/// Every rank keeps the whole coarse mesh, so resolution beyond this must come from refinement.
constexpr std::size_t max_coarse_cells = 4'000'000;

/// With the names of its boundary ids and what to tell of it, as in Shape.
struct GmshMesh : CoarseMesh
{
  std::vector<std::vector<std::string>> boundary_names;
  std::vector<std::string> preferred_names;
  std::vector<std::string> periodic_names;
  std::vector<std::string> notes;
};

/// Given a path and the most bytes to accept, returns the content as read_data_file() does.
using TextReader = std::function<std::string(const std::filesystem::path &, std::uintmax_t)>;

/// Reads a conforming mesh from a file in Gmsh's format 2.2, 4.0 or 4.1. Unless all elements are
/// hexahedra, each becomes one for each of its corners. Elements of lower dimension serve only to
/// name the boundary.
///
/// Throws an InputError that names the file, the line and the cause.
GmshMesh read_gmsh(const std::filesystem::path &path, const TextReader &read = read_data_file);

/// The same for a file's content, from decode_unless_binary().
GmshMesh read_gmsh_text(std::string_view text,
                        const std::string &file_name,
                        std::size_t max_cells = max_coarse_cells);
} // namespace helicity_mhd
