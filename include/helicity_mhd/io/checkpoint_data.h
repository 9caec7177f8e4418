#pragma once

#include <helicity_mhd/io/cell_key.h>

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace helicity_mhd
{
/// What a checkpoint holds besides the cells. The one of rank 0 is written.
struct CheckpointHeader
{
  std::uint64_t step = 0;
  std::uint32_t values_per_cell = 0;
  std::map<std::string, std::string> texts;
  std::map<std::string, double> numbers; ///< Stored bit for bit.
};

/// One rank's active cells, in any order. Within a coarse cell, the ranks must hold consecutive
/// ranges of keys in rank order, as they do under p4est.
struct CheckpointCells
{
  std::vector<CellKey> keys;

  /// Sets the values_per_cell values of the cell keys[index]. Must not communicate.
  std::function<void(std::size_t index, double *values)> get_values;
};
} // namespace helicity_mhd
