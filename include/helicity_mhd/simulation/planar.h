// A planar problem is posed on a mesh that is periodic, and one cell thick, in a direction along
// which nothing varies.
#pragma once

#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// For the starting @p mesh. Collective.
Directions planar_directions(const Parameters &parameters, const Mesh &mesh);

/// For Geometry::derivative_factors: in a @p planar direction, those that make no cell thinner than
/// it is wide.
Point derivative_factors(const Mesh &mesh, Directions planar);

/// Takes from @p state, and from the scheme's harmonic field if asked to, all that varies along the
/// scheme's planar directions. Such modes would see the scaled derivatives.
void flatten(Scheme &scheme, BlockVector &state, bool with_harmonic = true);

/// Makes stored fields fit the scheme, if the run that stored them was planar along the directions
/// @p then and so had other derivatives. B stays, but its potential changes.
void convert_derivatives(Scheme &scheme, BlockVector &state, Directions then);
} // namespace helicity_mhd
