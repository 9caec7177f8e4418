#pragma once

#include <helicity_mhd/gmsh/element_list.h>

namespace helicity_mhd
{
/// Pairs the faces of @p boundary that lie on linked surfaces. Throws an InputError unless each
/// link is a translation that puts one part of the boundary exactly onto another.
std::vector<PeriodicPair> find_periodic_pairs(const ElementList &list,
                                              const std::vector<Ring> &boundary);
} // namespace helicity_mhd
