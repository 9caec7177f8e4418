#pragma once

#include <mpi.h>

#include <cstdint>
#include <exception>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace helicity_mhd
{
int rank_in(MPI_Comm communicator);
int n_ranks_in(MPI_Comm communicator);

/// What the user is told about an exception, and the exit status that goes with it.
struct Failure
{
  int status = 0;
  std::string message;
};

Failure describe(const std::exception_ptr &exception);

/// The failure of the lowest rank that has one, on all ranks. Status 0 stands for none.
Failure first_failure(MPI_Comm communicator, Failure local);

/// Runs @p action, which must not communicate. If it throws on any rank, all ranks throw the same
/// InputError or CollectiveError.
void on_all_ranks(MPI_Comm communicator, const std::function<void()> &action);

/// The same, with @p action run on rank 0 alone.
void on_root(MPI_Comm communicator, const std::function<void()> &action);

/// Gives all ranks the text of rank 0. Collective; throws on all ranks if one has no room for it.
void broadcast(MPI_Comm communicator, std::string &text);
void broadcast(MPI_Comm communicator, std::vector<std::string> &texts);

/// read_data_file() on rank 0 alone, since a pipe can be read only once. All ranks get the text or
/// the error. Collective, so do not call it inside on_all_ranks().
std::string broadcast_text_file(MPI_Comm communicator,
                                const std::filesystem::path &path,
                                std::uintmax_t max_bytes);
} // namespace helicity_mhd
