#pragma once

#include <cstdint>
#include <stdexcept>
#include <tuple>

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
} // namespace helicity_mhd
