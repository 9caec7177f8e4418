// Tells when a line meets a plane, or one of the plane's periodic copies.
#pragma once

#include "algebra.h"

#include <limits>

namespace tracer
{
/// compiled.py repeats this layout.
struct Section
{
  int axis;      ///< The plane's normal, or -1 for no plane.
  int half_axis; ///< Unless it is -1, only the half on which this coordinate is positive counts.
  double level, period, tolerance;
};

/// The space between two copies of the plane, in which a line is.
class Slab
{
public:
  explicit Slab(const Section &section)
    : section(section)
  {}

  /// A line that starts on the plane is in no slab until it has left, since that is no return.
  void enter(const Vector &position)
  {
    if (entered || section.axis < 0)
      return;
    const double x = position[section.axis];
    if (section.period > 0)
    {
      lower = section.level + section.period * std::floor((x - section.level) / section.period);
      upper = lower + section.period;
    }
    else
    {
      lower = x > section.level ? section.level : -std::numeric_limits<double>::infinity();
      upper = x > section.level ? std::numeric_limits<double>::infinity() : section.level;
    }
    entered = std::min(x - lower, upper - x) > section.tolerance;
  }

  void leave() { entered = false; }

  /// +1 or -1 if the position is above or below the slab, once the margin is taken off; else 0.
  int side(const Vector &position, const double margin = 0) const
  {
    if (!entered)
      return 0;
    const double x = position[section.axis];
    return x > upper - margin ? 1 : (x < lower + margin ? -1 : 0);
  }

  double bound(const int side) const { return side > 0 ? upper : lower; }

  bool counts(const Vector &position) const
  {
    return section.half_axis < 0 || position[section.half_axis] > 0;
  }

private:
  const Section &section;
  bool entered = false;
  double lower = 0, upper = 0;
};
} // namespace tracer
