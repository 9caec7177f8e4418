#pragma once

#include <helicity_mhd/box/box_grid.h>
#include <helicity_mhd/box/line_matrix.h>

namespace helicity_mhd
{
/// Orthonormal bases of an axis's two spaces in which the derivative is diagonal: it takes
/// continuous mode k to wave_numbers[k] times discontinuous mode k. A constant has no partner, so
/// mode 0 may be absent from one space.
struct BoxModes
{
  BoxModes() = default;
  /// Collective.
  BoxModes(const BoxAxis &axis, MPI_Comm communicator);

  /// Indexed by whether the space is continuous.
  std::array<LineMatrix, 2> from_load, to_field, inverse_mass;
  std::vector<double> wave_numbers;
};
} // namespace helicity_mhd
