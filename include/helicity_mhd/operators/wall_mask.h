#pragma once

#include <helicity_mhd/de_rham/space.h>

namespace helicity_mhd
{
/// @p weights, which are of an edge space, with zeros for the unknowns along the given @p walls.
Vector zero_along(const BoundarySet &walls, Vector weights);
} // namespace helicity_mhd
