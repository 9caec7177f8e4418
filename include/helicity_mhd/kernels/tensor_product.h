// Sum factorisation: a tensor-product matrix is applied one direction at a time.
#pragma once

#include <helicity_mhd/kernels/polynomials.h>
#include <helicity_mhd/kernels/simd.h>

namespace helicity_mhd::kernels
{
/// How contract() leaves its sums in the result.
struct Set
{
  template <typename V>
  void operator()(V &result, const V &sum) const
  {
    result = sum;
  }
};

/// 1 if reversing both the rows and the columns leaves @p matrix as it is, -1 if it changes the
/// sign, and 0 if it does neither or the matrix is too small or sparse to gain from it.
constexpr int mirror_sign(const Matrix1D &matrix)
{
  // The entries are of order 1, and right to a few hundred times the round-off.
  constexpr double squared_error = 1e-27;
  bool keeps = true, flips = true;
  int n_entries = 0;
  for (int i = 0; i < matrix.rows; ++i)
    for (int j = 0; j < matrix.columns; ++j)
    {
      const double a = matrix.entry[i][j],
                   b = matrix.entry[matrix.rows - 1 - i][matrix.columns - 1 - j];
      keeps &= (a - b) * (a - b) < squared_error;
      flips &= (a + b) * (a + b) < squared_error;
      n_entries += a != 0;
    }
  return n_entries < 12 ? 0 : keeps ? 1 : flips ? -1 : 0;
}

/// One line of contract(). The even and the odd part of a line do not mix, which halves the
/// products.
template <const Matrix1D &matrix, int stride, typename V, typename Update>
[[gnu::always_inline]] inline void
contract_mirrored(const V *__restrict in, V *__restrict out, const Update &update)
{
  constexpr int rows = matrix.rows, columns = matrix.columns, half = columns / 2;
  constexpr bool keeps = mirror_sign(matrix) > 0;
  V even[half], odd[half];
#pragma GCC unroll 5
  for (int j = 0; j < half; ++j)
  {
    even[j] = in[j * stride] + in[(columns - 1 - j) * stride];
    odd[j] = in[j * stride] - in[(columns - 1 - j) * stride];
  }
#pragma GCC unroll 5
  for (int i = 0; i < (rows + 1) / 2; ++i)
  {
    const double *row = matrix.entry[i];
    V of_even = -V{}, of_odd = -V{};
#pragma GCC unroll 5
    for (int j = 0; j < half; ++j)
    {
      of_even += static_cast<NumberOf<V>>((row[j] + row[columns - 1 - j]) / 2) * even[j];
      of_odd += static_cast<NumberOf<V>>((row[j] - row[columns - 1 - j]) / 2) * odd[j];
    }
    if (columns % 2 == 1)
      of_even += static_cast<NumberOf<V>>(row[half]) * in[half * stride];

    if (2 * i + 1 == rows)
      update(out[i * stride], keeps ? of_even : of_odd);
    else
    {
      update(out[i * stride], of_even + of_odd);
      update(out[(rows - 1 - i) * stride], keeps ? of_even - of_odd : of_odd - of_even);
    }
  }
}

/// Applies @p matrix along @p direction of an nx x ny x nz array. Zero entries cost nothing.
template <const Matrix1D &matrix,
          int direction,
          int nx,
          int ny,
          int nz,
          typename V,
          typename Update = Set>
inline void contract(const V *__restrict in, V *__restrict out, const Update update = {})
{
  constexpr int rows = matrix.rows, columns = matrix.columns;
  constexpr int stride = direction == 0 ? 1 : direction == 1 ? nx : nx * ny;
  constexpr int n_blocks = nx * ny * nz / (stride * columns);
  static_assert(columns == (direction == 0 ? nx : direction == 1 ? ny : nz));

  for (int block = 0; block < n_blocks; ++block)
    for (int s = 0; s < stride; ++s)
    {
      const V *line = in + block * stride * columns + s;
      if constexpr (mirror_sign(matrix) != 0)
        contract_mirrored<matrix, stride>(line, out + block * rows * stride + s, update);
      else
#pragma GCC unroll 10
        for (int i = 0; i < rows; ++i)
        {
          V sum = -V{}; // the compiler may drop -0 + x, but not 0 + x
#pragma GCC unroll 10
          for (int j = 0; j < columns; ++j)
            if (matrix.entry[i][j] != 0)
              sum += static_cast<NumberOf<V>>(matrix.entry[i][j]) * line[j * stride];
          update(out[(block * rows + i) * stride + s], sum);
        }
    }
}

template <const Matrix1D &x, const Matrix1D &y, const Matrix1D &z, typename V>
inline void apply_tensor_product(const V *in, V *out)
{
  V first[x.rows * y.columns * z.columns], second[x.rows * y.rows * z.columns];
  contract<x, 0, x.columns, y.columns, z.columns>(in, first);
  contract<y, 1, x.rows, y.columns, z.columns>(first, second);
  contract<z, 2, x.rows, y.rows, z.columns>(second, out);
}

/// Applies @p along in direction @p c and @p across in the other two.
template <int c, const Matrix1D &along, const Matrix1D &across, typename V>
inline void apply_to_component(const V *in, V *out)
{
  if constexpr (c == 0)
    apply_tensor_product<along, across, across>(in, out);
  else if constexpr (c == 1)
    apply_tensor_product<across, along, across>(in, out);
  else
    apply_tensor_product<across, across, along>(in, out);
}
} // namespace helicity_mhd::kernels
