#pragma once

#include <helicity_mhd/io/file.h>

#include <mpi.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace helicity_mhd
{
/// A CSV file that grows by whole rows. Rank 0 writes; all functions are collective.
class CsvTable
{
public:
  using Row = std::vector<std::pair<std::string, double>>;

  /// Keeps the rows of an existing file whose column `step` is at most @p resumed_step. Without a
  /// step, the table starts empty.
  CsvTable(MPI_Comm communicator,
           std::filesystem::path path,
           std::optional<std::uint64_t> resumed_step = std::nullopt);

  /// A name that is new adds a column at the right. A value that a row lacks is written as nan.
  void add_row(const Row &row);

  /// Puts the rows on the disk. Call it before a checkpoint, which must not be ahead of them.
  void sync();

private:
  void keep_rows_up_to(std::uint64_t step);
  void add_missing_columns(const Row &row);
  void rewrite(const std::string &content);

  MPI_Comm communicator;
  std::filesystem::path path;
  std::vector<std::string> columns;
  std::optional<File> file;
};
} // namespace helicity_mhd
