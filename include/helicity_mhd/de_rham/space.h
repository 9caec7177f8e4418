#pragma once

#include <helicity_mhd/de_rham/numbering.h>
#include <helicity_mhd/kernels/simd.h>

namespace helicity_mhd
{
/// One of the spaces FE_Q, FE_Nedelec and FE_RaviartThomas.
class Space
{
public:
  /// The trace is zero on every boundary but the @p free ones.
  Space(const Mesh &mesh, Form form, unsigned int degree, const BoundarySet &free = {});
  Space(const Space &) = delete;
  ~Space();

  const Mesh &mesh;
  const BoundarySet constrained_boundaries;
  const NodalBasis basis;
  const Numbering numbering;
  const std::size_t n_cells;

  /// For a node space, this means that its Laplacian is singular.
  bool contains_constants() const { return constrained_boundaries.empty(); }

  Vector make_vector() const { return Vector(numbering.partitioner); }

  /// All unknowns are 1. On nodes that is a constant.
  Vector ones() const;

  CellValues to_cells(const Vector &field) const;
  /// The same into @p out, where each cell's values start @p stride after those of the last.
  void to_cells(const Vector &field, double *out, std::size_t stride) const;

  /// Takes each unknown from one of its cells, so it inverts to_cells().
  Vector from_cells(const CellValues &values) const;

  /// Sums the cells' loads: the transpose of to_cells().
  Vector assemble(const CellValues &loads) const;

  /// Sums the cells' diagonal entries. Near hanging nodes that is close to the true diagonal.
  Vector assemble_diagonal(const CellValues &diagonals) const;

  /// Makes the unknowns sum to zero.
  void remove_mean(Vector &v) const;

  template <typename Number>
  void fill_slots(Number *values) const
  {
    slots.fill(values);
  }

  /// The transpose of fill_slots(). It leaves the slots zero.
  template <typename Number>
  void fold_slots(Number *values) const
  {
    slots.fold(values);
    clear_slots(values);
  }

  template <typename Number>
  void clear_slots(Number *values) const
  {
    std::fill_n(values + numbering.n_unknowns, numbering.n_slots(), 0);
  }

  /// Whether slots and ghosts are zero, as they must be outside a loop over cells.
  template <typename Number>
  bool is_clean(const SpaceVector<Number> &v) const
  {
    const Number *end = v.end() + numbering.partitioner->n_ghost_indices();
    return std::all_of(v.begin() + numbering.n_unknowns, end, [](const Number x) {
      return x == 0 || !std::isfinite(x);
    });
  }

private:
  Vector scatter(const CellValues &values, const IndexTable &indices) const;

  const SlotTable slots{numbering};
};

/// Zero blocks in the given spaces.
BlockVector make_block_vector(const std::vector<const Space *> &spaces);

/// @p weights, which are of an edge space, with zeros for the unknowns along the given @p walls.
Vector zero_along(const BoundarySet &walls, Vector weights);
} // namespace helicity_mhd
