#pragma once

#include <helicity_mhd/gmsh/element_list.h>

#include <string_view>

namespace helicity_mhd
{
/// The nodes, volume elements, surfaces and periodic links of a Gmsh file, as listed there:
/// at least one element, with nothing checked but the syntax and that its nodes exist.
ElementList parse_gmsh(std::string_view text, const std::string &file_name);

/// The corners come first among its nodes, and then those on each edge in turn.
struct GmshElementType
{
  unsigned int dimension, n_corners, order, n_nodes;

  /// By Gmsh's number. Null if that is not a Lagrange element.
  static const GmshElementType *find(std::uint64_t number);
};
} // namespace helicity_mhd
