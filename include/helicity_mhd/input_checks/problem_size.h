// What a run needs of the machine. See also check_size().
#pragma once

#include <helicity_mhd/parameters/parameters.h>

#include <mpi.h>

namespace helicity_mhd
{
/// This rank's share of its node's memory. Collective.
double memory_per_rank(MPI_Comm communicator);

/// Throws an InputError if no machine could run a mesh of @p n_cells. Collective.
void check_limits(const Parameters &parameters, double n_cells, MPI_Comm communicator);

/// Whether these ranks have the memory for it, and for @p more_bytes between them. Collective.
bool fits(const Parameters &parameters, double n_cells, double more_bytes, MPI_Comm communicator);

double count_edge_unknowns(const Parameters &parameters, double n_cells);

/// For the log: the memory of such a run, and the ranks that suit it.
std::string describe_needs(const Parameters &parameters, double n_cells, double more_bytes);
} // namespace helicity_mhd
