#pragma once

#include <helicity_mhd/de_rham/numbering.h>

namespace helicity_mhd
{
/// A Numbering's slots, grouped by their weights so that a register of them is filled at once.
class SlotTable
{
public:
  explicit SlotTable(const Numbering &numbering);

  template <typename Number>
  void fill(Number *values) const;

  /// The transpose, except that it leaves the slots undefined.
  template <typename Number>
  void fold(Number *values) const;

private:
  struct Group
  {
    std::vector<double> weights;
    /// For each batch of slots: their entries, then those of each term. The zero slot pads them.
    std::vector<std::uint32_t> entries;
  };

  std::vector<Group> groups;
};
} // namespace helicity_mhd
