#include <helicity_mhd/de_rham/numbering.h>

#include <map>

namespace helicity_mhd
{
using namespace kernels;

SlotTable::SlotTable(const Numbering &numbering)
{
  std::map<std::vector<double>, std::vector<std::uint32_t>> slots_by_weights;
  std::vector<double> weights;
  for (std::uint32_t s = 1; s < numbering.n_slots(); ++s)
  {
    weights.clear();
    numbering.for_each_term(numbering.n_unknowns + s,
                            [&](std::uint32_t, const double weight) { weights.push_back(weight); });
    slots_by_weights[weights].push_back(numbering.n_unknowns + s);
  }

  for (const auto &[shared, slots] : slots_by_weights)
  {
    const auto n = static_cast<unsigned int>(shared.size() + 1);
    std::vector<std::uint32_t> entries(padded(slots.size()) * n, numbering.n_unknowns);
    for (std::size_t s = 0; s < slots.size(); ++s)
    {
      unsigned int k = 0;
      entries[interleaved(s, k, n)] = slots[s];
      numbering.for_each_term(slots[s], [&](const std::uint32_t entry, double) {
        entries[interleaved(s, ++k, n)] = entry;
      });
    }
    groups.push_back({shared, std::move(entries)});
  }
}

template <typename Number>
void SlotTable::fill(Number *values) const
{
  for (const auto &[weights, entries] : groups)
    for (const std::uint32_t *entry = entries.data(); entry < entries.data() + entries.size();)
    {
      const std::uint32_t *slots = std::exchange(entry, entry + batch_size);
      Number sums[batch_size] = {};
      for (const double weight : weights)
#pragma GCC unroll 8
        for (Number &sum : sums)
          sum += static_cast<Number>(weight) * values[*entry++];
#pragma GCC unroll 8
      for (const Number sum : sums)
        values[*slots++] = sum;
    }
}

template <typename Number>
void SlotTable::fold(Number *values) const
{
  for (const auto &[weights, entries] : groups)
    for (const std::uint32_t *entry = entries.data(); entry < entries.data() + entries.size();)
    {
      Number loads[batch_size];
#pragma GCC unroll 8
      for (Number &load : loads)
        load = values[*entry++];
      for (const double weight : weights)
#pragma GCC unroll 8
        for (const Number load : loads)
          values[*entry++] += static_cast<Number>(weight) * load;
    }
}

template void SlotTable::fill(double *) const;
template void SlotTable::fill(float *) const;
template void SlotTable::fold(double *) const;
template void SlotTable::fold(float *) const;
} // namespace helicity_mhd
