#pragma once

#include <helicity_mhd/de_rham/float_range.h>

namespace helicity_mhd
{
/// Keeps a rank's entries in single precision, for histories. It is read and written in pieces that
/// stay in cache, each with a scale of its own.
class CompactVector
{
public:
  static constexpr std::size_t piece_size = 512;

  struct Piece
  {
    std::size_t begin, size;
  };

  template <typename Body>
  static void for_each_piece(const Vector &v, const Body &body)
  {
    [[maybe_unused]] const FlushSubnormals flush;
    const std::size_t n = v.locally_owned_size();
    for (std::size_t begin = 0; begin < n; begin += piece_size)
      body(Piece{begin, std::min(piece_size, n - begin)});
  }

  explicit CompactVector(const Vector &like)
    : values(like.locally_owned_size())
    , scales(values.size() / piece_size + 1)
  {}

  double operator[](const std::size_t i) const { return scales[i / piece_size] * values[i]; }

  /// Stores @p in, and shows @p body each index of the piece with the value that it had.
  template <typename Body>
  void exchange(const Piece &piece, const double *in, const Body body)
  {
    const double largest = largest_of(piece.size, [in](const std::size_t i) { return in[i]; });
    double &scale = scales[piece.begin / piece_size];
    const double old_scale = std::exchange(scale, std::max(largest, least_scale)),
                 factor = 1 / scale;
    float *stored = &values[piece.begin];
#pragma omp simd
    for (std::size_t i = 0; i < piece.size; ++i)
    {
      body(i, old_scale * stored[i]);
      stored[i] = static_cast<float>(factor * in[i]);
    }
  }

  void store(const Piece &piece, const double *in)
  {
    exchange(piece, in, [](std::size_t, double) {});
  }

  /// @p out = @p to + @p factor times the piece.
  void add(const Piece &piece, const double factor, const double *to, double *out) const
  {
    const double scale = factor * scales[piece.begin / piece_size];
    const float *in = &values[piece.begin];
#pragma omp simd
    for (std::size_t i = 0; i < piece.size; ++i)
      out[i] = to[i] + scale * in[i];
  }

  double dot(const Piece &piece, const double *other) const
  {
    const float *in = &values[piece.begin];
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
    for (std::size_t i = 0; i < piece.size; ++i)
      sum += in[i] * other[i];
    return scales[piece.begin / piece_size] * sum;
  }

private:
  /// Its reciprocal is still finite.
  static constexpr double least_scale = 1e-290;

  std::vector<float> values;
  std::vector<double> scales;
};
} // namespace helicity_mhd
