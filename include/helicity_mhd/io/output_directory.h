#pragma once

#include <helicity_mhd/io/file.h>

#include <mpi.h>

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>

namespace helicity_mhd
{
/// The directory that a run writes into, locked against other runs while this object lives.
/// Everything that takes or uses the communicator is collective and throws on all ranks.
class OutputDirectory
{
public:
  /// What becomes of an earlier run's files.
  enum class Mode
  {
    fresh,     ///< They are an InputError.
    overwrite, ///< They are removed.
    resume     ///< They stay.
  };

  /// Creates the directory if need be. Waits up to @p patience for the lock, because the ranks of
  /// a killed run outlive mpirun by a moment.
  OutputDirectory(MPI_Comm communicator,
                  std::filesystem::path path,
                  Mode mode,
                  std::chrono::milliseconds patience = std::chrono::seconds(5));

  /// Throws what the constructor would, but changes nothing. Ignores the lock, so that the next
  /// job can be validated while this one runs.
  static void check(MPI_Comm communicator, const std::filesystem::path &path, Mode mode);

  const std::filesystem::path &path() const { return directory; }

  /// Atomically replaces the file @p name with rank 0's @p content.
  void write(const std::string &name, const std::string &content) const;

  /// Call it after writing a checkpoint. Resuming with none is then refused.
  void note_checkpoint() const;

  /// On rank 0, what to tell the user if the file system has no locks. Otherwise empty.
  const std::string &warning() const { return lock_warning; }

private:
  void acquire_lock(std::chrono::milliseconds patience);

  MPI_Comm communicator;
  std::filesystem::path directory;
  std::optional<File> lock;
  std::string lock_warning;
};
} // namespace helicity_mhd
