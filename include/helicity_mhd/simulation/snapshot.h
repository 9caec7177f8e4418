#pragma once

#include <helicity_mhd/io/time_series.h>
#include <helicity_mhd/simulation/simulation.h>

namespace helicity_mhd
{
/// Writes all fields at the simulation's present time, not at the last midpoint.
void write_snapshot(TimeSeries &series, const Simulation &simulation);
} // namespace helicity_mhd
