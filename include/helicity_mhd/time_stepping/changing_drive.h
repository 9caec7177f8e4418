#pragma once

#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// The last time at which a force, a wall or a given flow differs noticeably from what it is at the
/// end time, or 0. No state before that is the run's steady one. Collective.
double last_change_of_drive(const Scheme &scheme, const Parameters::TimeStepping &stepping);
} // namespace helicity_mhd
