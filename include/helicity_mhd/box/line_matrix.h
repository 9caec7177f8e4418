#pragma once

#include <cstdint>
#include <vector>

namespace helicity_mhd
{
/// A square matrix that acts along one direction of an array, in single precision. Blocks of zeros
/// cost nothing. (sgemm would do, but the BLAS that deal.II brings may be the untuned one.)
class LineMatrix
{
public:
  LineMatrix() = default;
  /// @p by_rows has @p n x @p n entries.
  LineMatrix(std::size_t n, const double *by_rows, bool transpose = false);

  /// Combines n rows, whose @p width is a multiple of kernels::batch_size.
  void combine_rows(const float *in,
                    std::size_t in_stride,
                    float *out,
                    std::size_t out_stride,
                    std::size_t width) const;

  /// Acts within each of @p n_rows rows, which have kernels::padded(n) entries.
  void apply_to_rows(const float *in, float *out, std::size_t n_rows) const;

private:
  /// For each block of rows, the columns that are not zero.
  using Pattern = std::vector<std::vector<std::uint32_t>>;
  Pattern find_pattern(std::size_t block_size) const;

  std::size_t n = 0;
  std::vector<float> rows, padded_columns;
  Pattern of_narrow_blocks, of_wide_blocks;
};
} // namespace helicity_mhd
