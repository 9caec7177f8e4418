#pragma once

#include <helicity_mhd/io/checkpoint.h>

#include <mpi.h>

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace helicity_mhd
{
/// The checkpoints of an output directory. Use one object for both reading and writing, since it
/// remembers which files are damaged. Both are collective and throw on all ranks.
class CheckpointStore
{
public:
  CheckpointStore(MPI_Comm communicator, std::filesystem::path directory);

  /// The newest checkpoint whose checksums all hold, or nothing if there are no checkpoints.
  /// Throws if all are damaged, and an InputError on meeting a newer format. Changes no file.
  std::optional<Checkpoint> open_newest();

  /// One sentence for each damaged checkpoint that open_newest() passed over.
  const std::vector<std::string> &warnings() const { return damage_reports; }

  /// Writes a checkpoint and, once it has read back, removes all others but the last good one.
  std::filesystem::path write(const CheckpointHeader &header, const CheckpointCells &cells);

private:
  std::vector<std::uint64_t> steps_newest_first() const;
  void remove_superseded(std::uint64_t new_step) const;

  MPI_Comm communicator;
  std::filesystem::path directory;
  std::set<std::uint64_t> damaged_steps;
  std::vector<std::string> damage_reports;
};

/// Opens a checkpoint, or the newest good one of a directory, or throws an InputError. @p warn gets
/// the CheckpointStore::warnings().
Checkpoint open_checkpoint(MPI_Comm communicator,
                           const std::filesystem::path &path,
                           const std::function<void(const std::string &)> &warn);

/// Puts the cells of all ranks into one sorted file, which gets the name @p path only once it is on
/// the disk and has read back intact. Rank 0 alone writes, since NFS can lose bytes when two
/// machines write to one page. Collective; throws on all ranks.
void write_checkpoint(MPI_Comm communicator,
                      const std::filesystem::path &path,
                      const CheckpointHeader &header,
                      const CheckpointCells &cells);
} // namespace helicity_mhd
