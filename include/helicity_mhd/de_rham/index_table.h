#pragma once

#include <helicity_mhd/kernels/gather_scatter.h>

#include <vector>

namespace helicity_mhd
{
/// The vector entry of each coefficient of each owned cell.
class IndexTable
{
public:
  IndexTable() = default;

  /// @p entries are interleaved and padded; @p zero_entry is the one that is always zero. Only a
  /// table @p for_floats serves loops in single precision.
  IndexTable(std::vector<std::uint32_t> entries,
             unsigned int dofs_per_cell,
             std::uint32_t zero_entry,
             bool for_floats = false);

  std::uint32_t operator()(const std::size_t cell, const unsigned int i) const
  {
    return entries[kernels::interleaved(cell, i, size)];
  }

  /// For the cells from @p first on that fill a register V.
  template <typename V>
  kernels::CellIndices cells(const std::size_t first) const
  {
    const Runs &runs = std::is_same_v<kernels::NumberOf<V>, float> ? float_runs : double_runs;
    return {&runs.starts[first / kernels::width_of<V> * size], runs.scattered.data()};
  }

private:
  struct Runs
  {
    std::vector<std::uint32_t> starts, scattered;
  };

  Runs find_runs(unsigned int width, std::uint32_t zero_entry) const;

  unsigned int size = 0;
  std::vector<std::uint32_t> entries;
  Runs double_runs, float_runs;
};
} // namespace helicity_mhd
