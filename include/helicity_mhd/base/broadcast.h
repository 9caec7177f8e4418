#pragma once

#include <mpi.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace helicity_mhd
{
/// Gives all ranks the text of rank 0. Collective; throws on all ranks if one has no room for it.
void broadcast(MPI_Comm communicator, std::string &text);
void broadcast(MPI_Comm communicator, std::vector<std::string> &texts);

/// read_data_file() on rank 0 alone, since a pipe can be read only once. All ranks get the text or
/// the error. Collective, so do not call it inside on_all_ranks().
std::string broadcast_text_file(MPI_Comm communicator,
                                const std::filesystem::path &path,
                                std::uintmax_t max_bytes);
} // namespace helicity_mhd
