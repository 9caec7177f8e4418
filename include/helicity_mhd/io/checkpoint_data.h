#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <tuple>
#include <vector>

namespace helicity_mhd
{
/// Names a cell of a forest of octrees, whatever its partition. Start from `CellKey{coarse_cell}`
/// and descend with child(). Keys sort depth first, a cell before its descendants.
struct CellKey
{
  static constexpr unsigned int max_level = 20;

  std::uint32_t coarse_cell = 0;
  std::uint32_t level = 0;
  std::uint64_t path = 0; ///< Three bits per level; those of level 1 are bits 57 to 59.

  CellKey child(const unsigned int index) const
  {
    if (level >= max_level)
      throw std::length_error("A checkpoint cannot hold more than 20 levels of refinement.");
    return {coarse_cell, level + 1, path | std::uint64_t{index} << 3 * (max_level - level - 1)};
  }

  bool is_ancestor_of(const CellKey &other) const
  {
    return coarse_cell == other.coarse_cell && level < other.level &&
           (path ^ other.path) >> 3 * (max_level - level) == 0;
  }

  bool operator<(const CellKey &other) const
  {
    return std::tie(coarse_cell, path, level) <
           std::tie(other.coarse_cell, other.path, other.level);
  }

  bool operator==(const CellKey &other) const { return !(*this < other) && !(other < *this); }
};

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
