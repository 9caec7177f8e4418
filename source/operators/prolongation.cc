#include <helicity_mhd/operators/prolongation.h>

namespace helicity_mhd
{
namespace
{
/// For each owned cell of @p fine, the cell of @p coarse that is equal to it or its parent.
std::vector<std::size_t> containing_cells(const Mesh &fine, const Mesh &coarse)
{
  const std::vector<std::size_t> fine_order = morton_order(fine.cells());
  std::vector<std::size_t> result(fine_order.size());
  auto next = fine_order.begin();
  for (const std::size_t c : morton_order(coarse.cells()))
    for (int n = fine.cells()[*next].name.level == coarse.cells()[c].name.level ? 1 : 8; n > 0; --n)
      result[*next++] = c;
  return result;
}
} // namespace

Prolongation::Prolongation(const DeRhamComplex &fine, const Form form)
  : coarse(fine.coarser()->space(form))
{
  const Space &space = fine.space(form);
  const Mesh &coarse_mesh = fine.coarser()->mesh;

  // On the same cell, each fine coefficient is the value of the coarse functions at its node.
  std::vector<NodalBasis::Row> same_cell(space.basis.size);
  for (unsigned int i = 0; i < space.basis.size; ++i)
    for (unsigned int j = 0; j < coarse.basis.size; ++j)
    {
      const kernels::TensorIndex at = coarse.basis.index(j);
      double weight = at.component == space.basis.index(i).component ? 1 : 0;
      for (int d = 0; d < 3; ++d)
        weight *= kernels::interpolation(coarse.basis.nodes(at.component, d),
                                         {1, {space.basis.point(i)[d]}})
                    .entry[0][at.along[d]];
      if (weight != 0)
        same_cell[i].emplace_back(j, weight);
    }

  const std::vector<std::size_t> containing = containing_cells(fine.mesh, coarse_mesh);
  for (std::size_t cell = 0; cell < space.n_cells; ++cell)
  {
    const CellName &name = fine.mesh.cells()[cell].name;
    const bool is_child = name.level != coarse_mesh.cells()[containing[cell]].name.level;
    for (unsigned int i = 0; i < space.basis.size; ++i)
      space.numbering.for_each_term(
        space.numbering.unique_indices(cell, i), [&](const std::uint32_t entry, const double sign) {
          for (const auto &[j, weight] :
               is_child ? space.basis.from_parent(name.child_number(), i) : same_cell[i])
            if (const std::uint32_t column = coarse.numbering.indices(containing[cell], j);
                column != coarse.numbering.n_unknowns)
              terms.push_back({entry, column, sign * weight});
        });
  }
}

void Prolongation::prolongate_and_add(Vector &fine_field, Vector &coarse_field) const
{
  double *out = fine_field.begin(), *in = coarse_field.begin();
  coarse_field.update_ghost_values();
  coarse.fill_slots(in);
  for (const Term &term : terms)
    out[term.fine_entry] += term.weight * in[term.coarse_entry];
  coarse.clear_slots(in);
  coarse_field.zero_out_ghost_values();
}

void Prolongation::restrict_load(Vector &coarse_load, const Vector &fine_load) const
{
  coarse_load = 0;
  double *out = coarse_load.begin();
  const double *in = fine_load.begin();
  for (const Term &term : terms)
    out[term.coarse_entry] += term.weight * in[term.fine_entry];
  coarse.fold_slots(out);
  coarse_load.compress(dealii::VectorOperation::add);
}
} // namespace helicity_mhd
