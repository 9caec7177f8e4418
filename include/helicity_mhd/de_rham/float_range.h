// What keeps single precision clear of both ends of its range, whatever the user's units.
#pragma once

#include <helicity_mhd/de_rham/vectors.h>

#include <cmath>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace helicity_mhd
{
/// The tails of localised fields underflow in single precision, which is slow on many processors.
struct FlushSubnormals
{
#ifdef __SSE__
  static constexpr unsigned int flush_to_zero = 0x8000, denormals_are_zero = 0x40;

  FlushSubnormals()
  {
    _mm_setcsr(saved | flush_to_zero | denormals_are_zero);
  }
  ~FlushSubnormals()
  {
    _mm_setcsr(saved);
  }
  const unsigned int saved = _mm_getcsr();
#endif
};

/// The largest magnitude that @p body returns for 0 to @p n. No call may depend on another.
template <typename Body>
inline double largest_of(const std::size_t n, const Body body)
{
  double largest = 0;
#pragma omp simd reduction(max : largest) simdlen(16)
  for (std::size_t i = 0; i < n; ++i)
  {
    const double size = std::abs(body(i));
    largest = size > largest ? size : largest;
  }
  return largest;
}

/// A power of two that brings a distributed vector into range. The last one mostly serves again,
/// which saves a pass to find it.
class FloatScale
{
public:
  /// @p convert rounds the vector times a factor, and returns the largest unscaled entry.
  template <typename Convert>
  double fit(MPI_Comm communicator, const Convert &convert)
  {
    double largest = convert(factor);
    MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, communicator);
    if (std::isnormal(largest) && !(1 / leeway < largest * factor && largest * factor < leeway))
      convert(factor = std::ldexp(1., -std::ilogb(largest)));
    return factor;
  }

private:
  /// How far from 1 the largest entry may get. Its square is then still well inside the range.
  static constexpr double leeway = 1e7;
  double factor = 1;
};
} // namespace helicity_mhd
