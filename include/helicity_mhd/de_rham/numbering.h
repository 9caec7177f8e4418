#pragma once

#include <helicity_mhd/de_rham/index_table.h>
#include <helicity_mhd/de_rham/nodal_basis.h>
#include <helicity_mhd/de_rham/vectors.h>
#include <helicity_mhd/mesh/mesh.h>

namespace helicity_mhd
{
/// How a rank's vectors are laid out: its unknowns, then its slots, then its ghosts.
///
/// A slot holds a coefficient that is a combination of unknowns: a hanging one, one whose sign a
/// cell sees reversed, or zero on a wall (the first slot). Cells then need only indices. Slots are
/// filled for a loop over cells and are zero at all other times.
struct Numbering
{
  /// The trace is zero on the @p constrained boundaries.
  Numbering(const Mesh &mesh, const NodalBasis &basis, const BoundarySet &constrained);

  std::uint32_t n_unknowns = 0;
  std::uint64_t n_global_unknowns = 0;
  std::shared_ptr<Layout> partitioner;

  IndexTable indices;

  /// The same, but each of the rank's unknowns occurs once and all else is the zero slot.
  IndexTable unique_indices;

  struct Term
  {
    std::uint32_t entry;
    double weight;
  };
  /// Slot s is the sum of terms [slot_begin[s], slot_begin[s + 1]).
  std::vector<std::size_t> slot_begin;
  std::vector<Term> terms;

  std::uint32_t n_slots() const { return static_cast<std::uint32_t>(slot_begin.size() - 1); }

  /// Calls @p body with each unknown or ghost that @p entry stands for, and its weight.
  template <typename Body>
  void for_each_term(const std::uint32_t entry, const Body &body) const
  {
    if (entry < n_unknowns || entry >= n_unknowns + n_slots())
      body(entry, 1.);
    else
      for (std::size_t k = slot_begin[entry - n_unknowns]; k < slot_begin[entry - n_unknowns + 1];
           ++k)
        body(terms[k].entry, terms[k].weight);
  }
};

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
