#pragma once

#include <helicity_mhd/mesh/coarse_mesh.h>
#include <helicity_mhd/parameters/parameters.h>

#include <functional>

namespace helicity_mhd
{
using Point = std::array<double, 3>;

/// A domain: a straight-sided "flat" mesh, which deal.II refines, and a continuous map that bends
/// it into place. A torus is a periodic cylinder, bent.
struct Shape
{
  CoarseMesh coarse;
  std::function<Point(const Point &)> map;

  /// The flat mesh spans [0, period] in a periodic direction; 0 marks the other directions. All
  /// cells have that direction as their own, and flat coordinates are exact binary fractions.
  Point period{};

  /// How often the coarse mesh is refined to give the starting mesh.
  unsigned int starting_level = 0;

  bool may_have_handles = false;

  /// Periodic in all directions, so without walls.
  bool is_closed() const { return period[0] > 0 && period[1] > 0 && period[2] > 0; }
};

Shape make_shape(const Parameters::Mesh &parameters);

/// The cells of the starting mesh, found without building it.
double count_starting_cells(const Parameters::Mesh &parameters);
} // namespace helicity_mhd
