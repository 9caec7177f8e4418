// A conducting wall that moves takes its flux along. Where it ends at a conductor at rest, that
// flux has nowhere to go, and the problem has no solution.
#pragma once

#include <helicity_mhd/schemes/scheme.h>
#include <helicity_mhd/time_stepping/clock.h>

namespace helicity_mhd
{
/// Throws an InputError if the walls would carry the flux of @p state across such a rim, at some
/// time of the run that starts from it. Collective.
void check_wall_rims(const Parameters &parameters, const Scheme &scheme, const BlockVector &state);

/// For flux that reaches a rim only during the run. Empty while none does. Collective.
std::string wall_rim_warning(const Scheme &scheme, const BlockVector &state, const Clock &clock);
} // namespace helicity_mhd
