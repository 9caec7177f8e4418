#include <helicity_mhd/comparison/uniform_cell.h>

namespace helicity_mhd
{
DenseCellMatrix::DenseCellMatrix(const double factor,
                                 const std::array<kernels::Matrix1D, 3> &factors)
  : entries{factor}
{
  for (const kernels::Matrix1D &next : factors)
  {
    std::vector<double> product;
    for (int l = 0; l < next.columns; ++l)
      for (std::size_t j = 0; j < columns; ++j)
        for (int k = 0; k < next.rows; ++k)
          for (std::size_t i = 0; i < rows; ++i)
            product.push_back(next.entry[k][l] * entries[j * rows + i]);
    entries = std::move(product);
    rows *= next.rows;
    columns *= next.columns;
  }
}

DenseCellMatrix &DenseCellMatrix::add(const double factor, const DenseCellMatrix &other)
{
  for (std::size_t k = 0; k < entries.size(); ++k)
    entries[k] += factor * other.entries[k];
  return *this;
}

DenseCellMatrix DenseCellMatrix::transposed() const
{
  DenseCellMatrix result = *this;
  std::swap(result.rows, result.columns);
  for (std::size_t j = 0; j < columns; ++j)
    for (std::size_t i = 0; i < rows; ++i)
      result.entries[i * columns + j] = entries[j * rows + i];
  return result;
}

void DenseCellMatrix::vmult_add(double *out, const double *in) const
{
  // Blocks of rows of a fixed height keep their sums in registers.
  std::size_t first = 0;
  const auto in_blocks = [&](const auto constant) {
    constexpr int height = decltype(constant)::value;
    for (; first + height <= rows; first += height)
    {
      double sums[height] = {};
      for (std::size_t j = 0; j < columns; ++j)
#pragma GCC unroll 32
        for (int i = 0; i < height; ++i)
          sums[i] += entries[j * rows + first + i] * in[j];
      for (int i = 0; i < height; ++i)
        out[first + i] += sums[i];
    }
  };
  in_blocks(kernels::Constant<27>());
  in_blocks(kernels::Constant<4>());
  in_blocks(kernels::Constant<1>());
}

void DenseCellMatrix::vmult_add(CellValues &out, const CellValues &in) const
{
  const std::size_t n_cells = in.size() / columns;
  out.resize(n_cells * rows);
  for (std::size_t cell = 0; cell < n_cells; ++cell)
    vmult_add(&out[cell * rows], &in[cell * columns]);
}

Vector DenseCellMatrix::apply(const Space &space, const Vector &field) const
{
  CellValues loads;
  vmult_add(loads, space.to_cells(field));
  return space.assemble(loads);
}

Vector DenseCellMatrix::diagonal(const Space &space) const
{
  CellValues values(space.n_cells * rows);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = entries[k % rows * (rows + 1)];
  return space.assemble_diagonal(values);
}
} // namespace helicity_mhd
