#include <helicity_mhd/operators/wall_mask.h>

namespace helicity_mhd
{
Vector zero_along(const BoundarySet &walls, Vector weights)
{
  const Space &edges = weights.space();
  CellValues marks(edges.n_cells * edges.basis.size);
  for (std::size_t cell = 0; cell < edges.n_cells; ++cell)
    for (unsigned int face = 0; face < 6; ++face)
      if (walls.count(edges.mesh.cells()[cell].boundary[face]) > 0)
        for (unsigned int i = 0; i < edges.basis.size; ++i)
          if (edges.basis.point(i)[face / 2] == face % 2)
            marks[cell * edges.basis.size + i] = 1;
  const Vector sums = edges.assemble_diagonal(marks);
  for_each_entry(weights, [w = weights.begin(), sum = sums.begin()](const std::size_t i) {
    w[i] = sum[i] == 0 ? w[i] : 0;
  });
  return weights;
}
} // namespace helicity_mhd
