#pragma once

#include <helicity_mhd/io/file.h>

#include <mpi.h>

#include <filesystem>
#include <iostream>
#include <optional>
#include <string>

namespace helicity_mhd
{
/// What rank 0 shows on the screen, with a copy in log.txt.
class Log
{
public:
  explicit Log(MPI_Comm communicator, std::ostream &screen = std::cout);

  /// Starts or continues log.txt in @p directory with all that was printed so far. Collective.
  void open(const std::filesystem::path &directory);

  /// Prints @p text and a newline. Does nothing on other ranks than 0, and is not collective.
  /// Throws if log.txt cannot be written.
  void print(const std::string &text = "");

  /// Adds @p text to log.txt alone, from any rank, if that is still possible.
  void record_failure(const std::string &text) const noexcept;

private:
  MPI_Comm communicator;
  bool is_root;
  std::ostream &screen;
  std::string backlog;
  std::filesystem::path path;
  std::optional<File> file;
};
} // namespace helicity_mhd
