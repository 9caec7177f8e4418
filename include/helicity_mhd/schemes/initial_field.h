#pragma once

#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// Sets @p A and the scheme's harmonic field to the divergence-free projection of @p B, with the
/// case's flux through the conducting walls.
void set_initial_field(Scheme &scheme, const SampledField &B, Vector &A);
} // namespace helicity_mhd
