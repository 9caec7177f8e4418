// What the machine has, in bytes.
#pragma once

#include <mpi.h>

namespace helicity_mhd
{
/// Of this node, or of the container or batch job if that has less.
double installed_memory();

/// What `ulimit -v` leaves to this rank beside its libraries.
double free_address_space();

/// Both are collective. The second is this rank's share of its node's memory.
int ranks_on_this_node(MPI_Comm communicator);
double memory_per_rank(MPI_Comm communicator);
} // namespace helicity_mhd
