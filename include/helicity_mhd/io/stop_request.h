#pragma once

#include <mpi.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

namespace helicity_mhd
{
/// Seconds since the program started.
double wall_seconds();

/// Decides, alike on all ranks, when a run stops early and when wall time calls for a checkpoint.
class StopRequest
{
public:
  /// From now on SIGTERM, SIGINT and SIGUSR1 ask for a stop instead of ending the process. The
  /// constructor calls this; call it earlier to cover the set-up as well.
  static void catch_signals();

  /// Construct it just before the first step. Both times may be infinite.
  StopRequest(MPI_Comm communicator,
              const std::filesystem::path &directory,
              double wall_time_limit_in_seconds,
              double seconds_between_checkpoints,
              std::function<double()> clock = wall_seconds);

  /// Why the run should stop now, in words that can follow "Stopping: ". Call it once per step.
  /// Collective, with one reduction. Consumes the signal or the stop file.
  std::optional<std::string> reason();

  /// Whether a checkpoint was due by wall time at the last call of reason().
  bool checkpoint_due() const { return is_checkpoint_due; }

  /// Restarts the interval between checkpoints.
  void checkpoint_written();

private:
  MPI_Comm communicator;
  std::filesystem::path stop_file;
  double wall_time_limit;
  double checkpoint_interval;
  std::function<double()> clock;
  double last_call;
  double last_checkpoint;
  double longest_step = 0;
  bool is_checkpoint_due = false;
};
} // namespace helicity_mhd
