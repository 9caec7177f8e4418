// The yardsticks by which a sweep's change counts as small, whatever the units.
#pragma once

#include <helicity_mhd/de_rham/complex.h>

namespace helicity_mhd
{
/// The ratio of two squared norms, as a ratio of norms. No change in no field counts as none.
inline double relative(const double squared_change, const double squared_size)
{
  // Beside a field that has overflowed, any change would look like convergence.
  if (!std::isfinite(squared_size))
    return std::nan("");
  return squared_change == 0
           ? 0
           : std::sqrt(std::abs(squared_change) / (squared_size + std::abs(squared_change)));
}

/// For B = B_harmonic + curl A, from the squared norms of H (or B), j and A.
struct MagneticScale
{
  MagneticScale(const Geometry &geometry, const double H, const double j, const double A)
  {
    // H misses a field at the scale of the grid, which j shows. And once B has decayed far below
    // the curl-free rest of A, the round-off of curl A is all that an iteration can reach.
    const double finest = geometry.squared_grid_number();
    squared_size = H + j / finest + 1e-6 * finest * A;
    squared_wave_number =
      std::max(squared_size > 0 ? j / squared_size : 0, std::pow(geometry.extent(), -2));
  }

  double squared_size;
  /// An error in A moves the invariants by its product with j, so this converts it to one in B.
  double squared_wave_number;
};
} // namespace helicity_mhd
