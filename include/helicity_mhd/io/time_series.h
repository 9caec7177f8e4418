#pragma once

#include <helicity_mhd/io/snapshot.h>

#include <mpi.h>

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>

namespace helicity_mhd
{
/// The snapshots of a run and solution.pvd, which at every moment lists complete ones only.
/// All functions are collective.
class TimeSeries
{
public:
  /// The most .vtu files of a snapshot. A small one has one, on any number of ranks.
  static constexpr std::size_t max_files = 8;

  /// Keeps the snapshots up to @p resumed_step and removes the others; without a step, all.
  /// A rank splits its cells into pieces of @p points_per_piece, which bounds the memory needed.
  TimeSeries(MPI_Comm communicator,
             std::filesystem::path directory,
             std::optional<std::uint64_t> resumed_step = std::nullopt,
             std::size_t points_per_piece = 1 << 19);

  /// Does nothing if @p step is listed already. Call it before the checkpoint of the same step.
  /// Throws, and writes nothing, if a value is not finite.
  void write(std::uint64_t step, double time, const Snapshot &snapshot);

private:
  void read_index(std::uint64_t last_step);
  void write_index() const;

  MPI_Comm communicator;
  std::filesystem::path directory;
  std::size_t points_per_piece;
  std::map<std::uint64_t, double> time_of_step; // on rank 0
};
} // namespace helicity_mhd
