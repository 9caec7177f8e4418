#pragma once

#include <helicity_mhd/elements/element_shape.h>

namespace helicity_mhd
{
/// Cuts each positively oriented element into its children, one for each corner, which follow each
/// other in that order. @p outline has the elements' vertices, boundary ids and periodic pairs.
///
/// Every edge of the result runs from a corner to an edge's centre, from there to a face's or from
/// there to the element's. So all cells that share it, or an image of it, agree on its direction.
CoarseMesh split_elements(const CoarseMesh &outline, const std::vector<Polyhedron> &elements);

/// Cuts each cell into eight likewise, and keeps their curvature.
CoarseMesh subdivide(const CoarseMesh &mesh);
} // namespace helicity_mhd
