#include <helicity_mhd/de_rham/space.h>
#include <helicity_mhd/mesh/walls.h>

namespace helicity_mhd
{
Space::Space(const Mesh &mesh, const Form form, const unsigned int degree, const BoundarySet &free)
  : mesh(mesh)
  , constrained_boundaries(without(mesh.shape().all_boundaries(), free))
  , basis(form, degree)
  , numbering(mesh, basis, constrained_boundaries)
  , n_cells(mesh.cells().size())
{
  numbering.partitioner->space = this;
}

Space::~Space()
{
  numbering.partitioner->space = nullptr;
}

Vector Space::ones() const
{
  Vector result = make_vector();
  std::fill_n(result.begin(), numbering.n_unknowns, 1.);
  return result;
}

CellValues Space::to_cells(const Vector &field) const
{
  CellValues values(n_cells * basis.size);
  to_cells(field, values.data(), basis.size);
  return values;
}

void Space::to_cells(const Vector &field, double *out, const std::size_t stride) const
{
  if (&field.space() != this)
    throw std::logic_error("A vector was read in a space that is not its own.");
  Vector copy = field;
  copy.update_ghost_values();
  fill_slots(copy.begin());

  for (std::size_t cell = 0; cell < n_cells; ++cell)
    for (unsigned int i = 0; i < basis.size; ++i)
      out[cell * stride + i] = copy.begin()[numbering.indices(cell, i)];
}

Vector Space::scatter(const CellValues &values, const IndexTable &indices) const
{
  AssertDimension(values.size(), n_cells * basis.size);
  Vector result = make_vector();
  for (std::size_t cell = 0; cell < n_cells; ++cell)
    for (unsigned int i = 0; i < basis.size; ++i)
      result.begin()[indices(cell, i)] += values[cell * basis.size + i];
  fold_slots(result.begin());
  result.compress(dealii::VectorOperation::add);
  return result;
}

Vector Space::from_cells(const CellValues &values) const
{
  return scatter(values, numbering.unique_indices);
}

Vector Space::assemble(const CellValues &loads) const
{
  return scatter(loads, numbering.indices);
}

Vector Space::assemble_diagonal(const CellValues &diagonals) const
{
  Vector result = make_vector();
  for (std::size_t cell = 0; cell < n_cells; ++cell)
    for (unsigned int i = 0; i < basis.size; ++i)
      numbering.for_each_term(
        numbering.indices(cell, i), [&](const std::uint32_t entry, const double weight) {
          result.begin()[entry] += weight * weight * diagonals[cell * basis.size + i];
        });
  result.compress(dealii::VectorOperation::add);
  return result;
}

void Space::remove_mean(Vector &v) const
{
  double *values = v.begin(), sum = 0;
  const std::size_t n = numbering.n_unknowns;
#pragma omp simd reduction(+ : sum) simdlen(16)
  for (std::size_t i = 0; i < n; ++i)
    sum += values[i];
  const double mean = sum_over_ranks(std::array{sum}, v.get_mpi_communicator())[0] /
                      static_cast<double>(numbering.n_global_unknowns);
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i)
    values[i] -= mean;
}

BlockVector make_block_vector(const std::vector<const Space *> &spaces)
{
  std::vector<Vector> blocks;
  blocks.reserve(spaces.size());
  for (const Space *space : spaces)
    blocks.push_back(space->make_vector());
  return BlockVector(std::move(blocks));
}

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
