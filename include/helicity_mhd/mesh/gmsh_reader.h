#pragma once

#include <helicity_mhd/mesh/coarse_mesh.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace helicity_mhd
{
/// Every rank keeps the whole coarse mesh, so resolution beyond this must come from refinement.
constexpr std::size_t max_coarse_cells = 4'000'000;

/// Reads a conforming mesh of hexahedra or of tetrahedra from an ASCII file in Gmsh's format 2.2
/// or 4.1. Each tetrahedron becomes four hexahedra. Elements of higher order are taken by their
/// corners, and those of lower dimension are ignored.
///
/// Throws an InputError that names the file, the line and the cause.
CoarseMesh read_gmsh(const std::filesystem::path &path);

/// The same for a file's decoded text.
CoarseMesh read_gmsh_text(std::string_view text,
                          const std::string &file_name,
                          std::size_t max_cells = max_coarse_cells);
} // namespace helicity_mhd
