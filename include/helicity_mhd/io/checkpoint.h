#pragma once

#include <helicity_mhd/io/checkpoint_format.h>

#include <filesystem>
#include <memory>

namespace helicity_mhd
{
/// A checkpoint file, opened by CheckpointStore. It is mapped, not read, so that any rank can look
/// up any cell without communicating or holding the file in memory.
class Checkpoint
{
public:
  explicit Checkpoint(const std::filesystem::path &path);

  const std::filesystem::path &path() const { return file_path; }
  const CheckpointHeader &header() const { return file_header; }
  std::uint64_t n_cells() const { return layout.n_records; }

  /// Whether the checkpoint has active cells strictly below this one.
  bool is_refined(const CellKey &key) const;

  /// The values_per_cell values of an active cell, valid as long as this object. Throws if the
  /// checkpoint has no such cell.
  const double *values(const CellKey &key) const;

private:
  const char *record(std::uint64_t index) const;
  std::uint64_t n_records_up_to(const CellKey &key) const;

  std::filesystem::path file_path;
  CheckpointHeader file_header;
  checkpoint_format::Layout layout;
  std::shared_ptr<void> mapping;
};
} // namespace helicity_mhd
