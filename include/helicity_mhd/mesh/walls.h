#pragma once

#include <helicity_mhd/mesh/shape.h>

namespace helicity_mhd
{
/// The kind of wall on each boundary. One that is not closed is open, as in the paper.
struct Walls
{
  Walls() = default;

  /// Throws an InputError for a name that is unknown or periodic, and for a wall named twice.
  Walls(const Parameters::Walls &parameters, const Shape &shape);

  BoundarySet closed;
  /// For the flow: these two are the closed walls. The moving ones are no-slip too.
  BoundarySet slip, no_slip, moving;
  /// For the field, likewise.
  BoundarySet conducting, pseudo_vacuum;
  /// The conductance ratio c_w of those pseudo-vacuum walls that have one above zero.
  std::map<unsigned int, double> conductance;
};

BoundarySet without(BoundarySet boundaries, const BoundarySet &others);

/// For messages.
std::string name_of(unsigned int boundary, const Shape &shape);
} // namespace helicity_mhd
