#pragma once

#include <cstdint>

namespace helicity_mhd
{
/// The corners come first among its nodes, and then those on each edge in turn.
struct GmshElementType
{
  unsigned int dimension, n_corners, order, n_nodes;

  /// By Gmsh's number. Null if that is not a Lagrange element.
  static const GmshElementType *find(std::uint64_t number);
};
} // namespace helicity_mhd
