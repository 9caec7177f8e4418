#pragma once

#include <helicity_mhd/schemes/scheme.h>
#include <helicity_mhd/walls/wall_data.h>

namespace helicity_mhd
{
/// Sets @p A and the scheme's harmonic field to the divergence-free projection of @p B, with the
/// case's flux through the conducting walls. To that it adds the potential field of a magnetogram.
void set_initial_field(Scheme &scheme, const SampledField &B, Vector &A);

/// Whether a file gives only the flux through the walls. All three are collective.
bool has_magnetogram(const Scheme &scheme);
/// The two parts of that flux.
WallFlux flux_of_field(const Scheme &scheme, const SampledField &B);
WallFlux flux_of_magnetogram(const Scheme &scheme);
} // namespace helicity_mhd
