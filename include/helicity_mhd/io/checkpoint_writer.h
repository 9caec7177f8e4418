#pragma once

#include <helicity_mhd/io/checkpoint_data.h>

#include <mpi.h>

#include <filesystem>

namespace helicity_mhd
{
/// All ranks write their cells into one sorted file, which gets the name @p path only once it is
/// complete and on the disk. Collective; throws on all ranks.
void write_checkpoint(MPI_Comm communicator,
                      const std::filesystem::path &path,
                      const CheckpointHeader &header,
                      const CheckpointCells &cells);
} // namespace helicity_mhd
