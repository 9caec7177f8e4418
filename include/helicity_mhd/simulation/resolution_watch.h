#pragma once

#include <helicity_mhd/io/log.h>
#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// Warns once when the column `unresolved` is large and has grown. Data that start rough, like
/// noise, have lost nothing yet.
struct ResolutionWatch
{
  void observe(double unresolved, std::uint64_t step, const Scheme &scheme, Log &log);

  /// The least value so far, or 1 before the first. Above 1 once it has warned.
  double least = 1;
};
} // namespace helicity_mhd
