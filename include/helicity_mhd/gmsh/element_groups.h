#pragma once

#include <helicity_mhd/gmsh/element_list.h>

namespace helicity_mhd
{
/// A boundary divided into parts, one for each combination of physical surfaces that occurs on it.
struct BoundaryParts
{
  /// By indices into ElementList::nodes.
  BoundaryIds ids;

  /// As in Shape.
  std::vector<std::vector<std::string>> names;
  std::vector<std::string> preferred_names;
};

/// Throws an InputError if there are more than max_boundaries parts.
BoundaryParts divide_boundary(const ElementList &list, const std::vector<FaceKey> &boundary);

/// The names and numbers of the physical surfaces that hold any of the @p faces.
std::vector<std::string> names_on(const ElementList &list, const std::vector<FaceKey> &faces);
} // namespace helicity_mhd
