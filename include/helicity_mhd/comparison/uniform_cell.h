// On an unwarped box without adaptivity all cells are alike, so one small dense matrix serves for
// an operator. Unlike the kernels, these matrices may join spaces of different degrees.
#pragma once

#include <helicity_mhd/de_rham/space.h>

namespace helicity_mhd
{
class DenseCellMatrix
{
public:
  /// @p factor times the tensor product of one matrix for each direction.
  DenseCellMatrix(double factor, const std::array<kernels::Matrix1D, 3> &factors);

  DenseCellMatrix &add(double factor, const DenseCellMatrix &other);
  DenseCellMatrix transposed() const;

  /// out += this * in, on all cells.
  void vmult_add(CellValues &out, const CellValues &in) const;

  /// The assembled matrix between two vectors of @p space, and its diagonal.
  Vector apply(const Space &space, const Vector &field) const;
  Vector diagonal(const Space &space) const;

private:
  void vmult_add(double *out, const double *in) const;

  std::size_t rows = 1, columns = 1;
  /// Column by column.
  std::vector<double> entries;
};
} // namespace helicity_mhd
