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
  /// Those of the second kind that have the field of a true insulator behind them.
  BoundarySet vacuum;
  /// The conductance ratio c_w of those pseudo-vacuum walls that have one above zero.
  std::map<unsigned int, double> conductance;

  /// The walls through which a net flux can leave. An insulator holds no magnetic charge.
  BoundarySet outlets() const;
};

BoundarySet without(BoundarySet boundaries, const BoundarySet &others);

/// Those with any of the @p names, of which "all" is one. Throws an InputError for an unknown one.
BoundarySet boundaries_in(const std::vector<std::string> &names, const Shape &shape);

/// For messages.
std::string name_of(unsigned int boundary, const Shape &shape);
} // namespace helicity_mhd
