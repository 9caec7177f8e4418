#include <helicity_mhd/de_rham/index_table.h>

namespace helicity_mhd
{
IndexTable::IndexTable(std::vector<std::uint32_t> entries,
                       const unsigned int dofs_per_cell,
                       const std::uint32_t zero_entry,
                       const bool for_floats)
  : size(dofs_per_cell)
  , entries(std::move(entries))
  , double_runs(find_runs(kernels::simd_width<double>, zero_entry))
  , float_runs(for_floats ? find_runs(kernels::simd_width<float>, zero_entry) : Runs())
{}

IndexTable::Runs IndexTable::find_runs(const unsigned int width,
                                       const std::uint32_t zero_entry) const
{
  Runs runs;
  runs.starts.reserve(entries.size() / width);
  for (std::size_t first = 0; first < entries.size() / size; first += width)
    for (unsigned int i = 0; i < size; ++i)
    {
      const std::uint32_t start = (*this)(first, i);
      bool consecutive = true, zero = true;
      for (unsigned int lane = 0; lane < width; ++lane)
      {
        consecutive &= (*this)(first + lane, i) == start + lane;
        zero &= (*this)(first + lane, i) == zero_entry;
      }
      const auto place = static_cast<std::uint32_t>(runs.scattered.size());
      runs.starts.push_back(consecutive ? start
                            : zero      ? kernels::CellIndices::zero
                                        : kernels::CellIndices::scattered + place);
      for (unsigned int lane = 0; lane < width && !consecutive && !zero; ++lane)
        runs.scattered.push_back((*this)(first + lane, i));
    }
  runs.scattered.shrink_to_fit();
  return runs;
}
} // namespace helicity_mhd
