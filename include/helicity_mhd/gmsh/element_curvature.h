#pragma once

#include <helicity_mhd/gmsh/element_list.h>

namespace helicity_mhd
{
/// Records how the @p nodes that follow the corners of an element of this @p order bend it. Above
/// second order, only the middle of each edge counts.
void add_bulges(ElementList &list,
                const Polyhedron &element,
                unsigned int order,
                const std::vector<unsigned int> &nodes);

/// Gives all periodic images of an edge or face the same bulge, and straightens the elements that
/// their bulges turn partly inside out, which Gmsh leaves in coarse meshes. Returns their number.
std::size_t settle_bulges(ElementList &list, const PeriodicImages &images);

/// For the hexahedra themselves or, if the elements @p are_split, for their children.
std::map<unsigned int, Curvature>
curvature_of_cells(const ElementList &list, const PeriodicImages &images, bool are_split);
} // namespace helicity_mhd
