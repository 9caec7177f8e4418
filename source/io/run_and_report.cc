#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/io/run_and_report.h>

#include <chrono>
#include <cmath>
#include <csignal>
#include <iostream>
#include <thread>

namespace helicity_mhd
{
namespace
{
constexpr double seconds_for_all_to_fail = 2;
constexpr double seconds_for_a_message = 0.25;
constexpr double seconds_for_an_abort = 10;
/// The head start in the election of a rank over one with twice its number.
constexpr double seconds_of_head_start = 0.05;

/// Polls until @p is_done or the time is up, and tells which.
bool wait_for(const double seconds, const std::function<bool()> &is_done)
{
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  while (!is_done())
  {
    if (std::chrono::steady_clock::now() > deadline)
      return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return true;
}

void report(const Log &log, const std::string &text)
{
  std::cout.flush();
  std::cerr << text + '\n' << std::flush;
  log.record_failure(text);
}

/// True on exactly one of the ranks that call it, although they do not know of each other. A rank
/// that has heard no claim sends its own to all; of simultaneous claims, the lowest wins.
bool win_election(const MPI_Comm communicator)
{
  const int rank = rank_in(communicator), n_ranks = n_ranks_in(communicator);
  int lowest_claim = n_ranks;
  const auto listen = [&] {
    for (int arrived = true; arrived;)
    {
      MPI_Status status;
      MPI_Iprobe(MPI_ANY_SOURCE, 0, communicator, &arrived, &status);
      if (arrived)
      {
        MPI_Recv(nullptr, 0, MPI_BYTE, status.MPI_SOURCE, 0, communicator, MPI_STATUS_IGNORE);
        lowest_claim = std::min(lowest_claim, status.MPI_SOURCE);
      }
    }
    return lowest_claim;
  };

  // Low ranks go first, so that thousands of failed ranks do not all write to each other.
  if (wait_for(seconds_of_head_start * std::log2(rank + 1), [&] { return listen() < n_ranks; }))
    return false;

  for (int other = 0; other < n_ranks; ++other)
    if (other != rank)
    {
      MPI_Request request;
      MPI_Isend(nullptr, 0, MPI_BYTE, other, 0, communicator, &request);
      MPI_Request_free(&request);
    }
  return !wait_for(seconds_for_a_message, [&] { return listen() < rank; });
}

void abort_all(const MPI_Comm communicator, const Log &log, const Failure &failure)
{
  if (win_election(communicator))
    report(log, "Error on rank " + std::to_string(rank_in(communicator)) + ": " + failure.message);
  else
    wait_for(seconds_for_an_abort, [] { return false; });
  MPI_Abort(MPI_COMM_WORLD, failure.status);
}
} // namespace

int run_and_report(const MPI_Comm communicator, const Log &log, const std::function<int()> &body)
{
  std::signal(SIGXFSZ, SIG_IGN);

  // On a communicator of its own, nothing here can pair up with a call that the body is stuck in.
  MPI_Comm exit_communicator;
  MPI_Comm_dup(communicator, &exit_communicator);

  int status = 0;
  Failure failure;
  try
  {
    status = body();
  }
  catch (...)
  {
    failure = describe(std::current_exception());
  }

  MPI_Request all_have_left;
  MPI_Ibarrier(exit_communicator, &all_have_left);
  const auto have_all_left = [&] {
    int done;
    MPI_Test(&all_have_left, &done, MPI_STATUS_IGNORE);
    return done != 0;
  };
  if (failure.status == 0)
    MPI_Wait(&all_have_left, MPI_STATUS_IGNORE);
  else if (!wait_for(seconds_for_all_to_fail, have_all_left))
    abort_all(exit_communicator, log, failure);

  failure = first_failure(exit_communicator, failure);
  if (failure.status != 0 && rank_in(communicator) == 0)
    report(log, "Error: " + failure.message);

  // mpirun kills the other ranks once one has returned a failure, which could cut off the message.
  MPI_Barrier(exit_communicator);
  MPI_Comm_free(&exit_communicator);
  return failure.status != 0 ? failure.status : status;
}
} // namespace helicity_mhd
