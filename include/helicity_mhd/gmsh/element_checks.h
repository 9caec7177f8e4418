#pragma once

#include <helicity_mhd/gmsh/element_list.h>

namespace helicity_mhd
{
/// Renumbers the corners of each element of the other handedness. Throws an InputError if one is
/// flat or twisted. An element that is inverted because the mesh is tangled then overlaps another.
void orient_elements(ElementList &list);

/// Throws an InputError unless the positively oriented elements meet face to face and fill a
/// domain whose boundary nowhere touches itself. Returns the faces of that boundary, anticlockwise
/// as seen from outside.
std::vector<Ring> check_conformity(const ElementList &list);
} // namespace helicity_mhd
