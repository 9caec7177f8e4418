// The steps that check the elements of a file, and find their boundary and their curvature.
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

/// Pairs the faces of @p boundary that lie on linked surfaces. Throws an InputError unless each
/// link is a translation that puts one part of the boundary exactly onto another.
std::vector<PeriodicPair> find_periodic_pairs(const ElementList &list,
                                              const std::vector<Ring> &boundary);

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
