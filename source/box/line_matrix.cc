#include <helicity_mhd/box/line_matrix.h>
#include <helicity_mhd/kernels/layout.h>
#include <helicity_mhd/kernels/simd.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
using V = kernels::Simd<float>;
/// A tile of the result fills twelve registers.
constexpr std::size_t lanes = kernels::width_of<V>, tile_height = 4, tile_width = 3 * lanes;

template <typename Number>
struct Rows
{
  Number *first;
  std::size_t stride;

  Number *at(const std::size_t row, const std::size_t column) const
  {
    return first + row * stride + column;
  }
  Rows from(const std::size_t row, const std::size_t column) const
  {
    return {at(row, column), stride};
  }
};

template <int height, int n_registers>
void multiply_tile(const Rows<const float> a,
                   const Rows<const float> b,
                   const Rows<float> product,
                   const std::vector<std::uint32_t> &terms)
{
  V sums[height][n_registers] = {};
  for (const std::size_t k : terms)
  {
    V row[n_registers];
#pragma GCC unroll 3
    for (int c = 0; c < n_registers; ++c)
      row[c] = kernels::load<V>(b.at(k, c * lanes));
#pragma GCC unroll 4
    for (int r = 0; r < height; ++r)
#pragma GCC unroll 3
      for (int c = 0; c < n_registers; ++c)
        sums[r][c] += *a.at(r, k) * row[c];
  }
#pragma GCC unroll 4
  for (int r = 0; r < height; ++r)
#pragma GCC unroll 3
    for (int c = 0; c < n_registers; ++c)
      kernels::store(V(sums[r][c]), product.at(r, c * lanes));
}

/// @p terms gives the inner indices that matter in the tile with a first row and column.
template <typename Terms>
void multiply(const Rows<const float> a,
              const Rows<const float> b,
              const Rows<float> product,
              const std::size_t height,
              const std::size_t width,
              const Terms &terms)
{
  const auto with_constant = [](const std::size_t value, const auto &body) {
    kernels::with_degree(static_cast<unsigned int>(value), body);
  };
  for (std::size_t column = 0; column < width; column += tile_width)
    for (std::size_t row = 0; row < height; row += tile_height)
      with_constant(std::min(tile_height, height - row), [&](auto n_rows) {
        with_constant(std::min(tile_width, width - column) / lanes, [&](auto n_registers) {
          multiply_tile<decltype(n_rows)::value, std::min<int>(n_registers, 3)>(
            a.from(row, 0), b.from(0, column), product.from(row, column), terms(row, column));
        });
      });
}
} // namespace

LineMatrix::LineMatrix(const std::size_t n, const double *by_rows, const bool transpose)
  : n(n)
  , rows(n * n)
  , padded_columns(n * kernels::padded(n))
{
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j)
      rows[i * n + j] = padded_columns[j * kernels::padded(n) + i] =
        static_cast<float>(by_rows[transpose ? j * n + i : i * n + j]);
  of_narrow_blocks = find_pattern(tile_height);
  of_wide_blocks = find_pattern(tile_width);
}

LineMatrix::Pattern LineMatrix::find_pattern(const std::size_t block_size) const
{
  Pattern pattern((kernels::padded(n) + block_size - 1) / block_size);
  for (std::uint32_t j = 0; j < n; ++j)
    for (std::size_t i = 0; i < n; ++i)
      if (auto &columns = pattern[i / block_size];
          rows[i * n + j] != 0 && (columns.empty() || columns.back() != j))
        columns.push_back(j);
  return pattern;
}

void LineMatrix::combine_rows(const float *in,
                              const std::size_t in_stride,
                              float *out,
                              const std::size_t out_stride,
                              const std::size_t width) const
{
  const auto terms = [this](const std::size_t row, std::size_t) -> const auto &
  {
    return of_narrow_blocks[row / tile_height];
  };
  multiply({rows.data(), n}, {in, in_stride}, {out, out_stride}, n, width, terms);
}

void LineMatrix::apply_to_rows(const float *in, float *out, const std::size_t n_rows) const
{
  const std::size_t width = kernels::padded(n);
  const auto terms = [this](std::size_t, const std::size_t column) -> const auto &
  {
    return of_wide_blocks[column / tile_width];
  };
  multiply({in, width}, {padded_columns.data(), width}, {out, width}, n_rows, width, terms);
}
} // namespace helicity_mhd
