// The checks of the input that need the mesh or the machine. They throw an InputError on all ranks.
#pragma once

#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// What depends on time is looked at beforehand at so many times.
constexpr std::size_t n_checked_times = 64;

/// Refuses a mesh of @p n_cells that is past the limits or would not fit into memory.
void check_size(const Parameters &parameters, double n_cells, MPI_Comm communicator);

/// Evaluates the formulas that are needed after the start, at times from @p time to the end.
/// Refuses a wall velocity that crosses its wall.
void check_formulas(const Parameters &parameters, const Scheme &scheme, double time);
} // namespace helicity_mhd
