// The yardsticks by which a sweep's change counts as small, whatever the units.
#pragma once

#include <helicity_mhd/de_rham/geometry.h>

namespace helicity_mhd
{
/// The ratio of two squared norms, as a ratio of norms. No change in no field counts as none.
inline double relative(const double squared_change, const double squared_size)
{
  // Beside a field that has overflowed, any change would look like convergence.
  if (!std::isfinite(squared_size))
    return std::nan("");
  if (squared_size == 0)
    return squared_change == 0 ? 0 : 1;
  return std::sqrt(std::abs(squared_change) / squared_size);
}

/// The same through the sweeps of one step. A field may not outgrow its size after the first, or a
/// diverging iteration would always look like a change of about 1.
class Yardstick
{
public:
  double measure(const double squared_change, const double squared_size)
  {
    if (largest == 0)
      largest = squared_growth * (squared_size + std::abs(squared_change));
    return relative(squared_change,
                    std::isfinite(squared_size) ? std::min(squared_size, largest) : squared_size);
  }

private:
  /// The first sweep has the size right to well within a factor of 100.
  static constexpr double squared_growth = 1e4;
  double largest = 0;
};

/// For B = B_harmonic + curl A, from the squared norms of H (or B), j and A.
struct MagneticScale
{
  MagneticScale(const Geometry &geometry, const double H, const double j, const double A)
  {
    // H misses a field at the scale of the grid, which j shows. And once B has decayed far below
    // the curl-free rest of A, the round-off of curl A is all that an iteration can reach.
    const double finest = geometry.squared_grid_number();
    squared_size = H + j / finest + share_of_potential * share_of_potential * finest * A;
    squared_wave_number =
      std::max(squared_size > 0 ? j / squared_size : 0, std::pow(geometry.extent(), -2));
  }

  /// Times the default tolerance, this is the round-off of curl A.
  static constexpr double share_of_potential = 1e-3;

  double squared_size;
  /// An error in A moves the invariants by its product with j, so this converts it to one in B.
  double squared_wave_number;
};
} // namespace helicity_mhd
