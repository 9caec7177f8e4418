#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

namespace helicity_mhd
{
/// Warns once when the column `unresolved` is large and has grown. Data that start rough, like
/// noise, have lost nothing yet. Nor has a run from rest, whose first motion is a thin layer, until
/// the column stops falling or the run ends.
struct ResolutionWatch
{
  /// Whether this is the step at which to warn.
  bool observe(double unresolved, double limit, std::uint64_t step, bool is_last);

  /// Fields that have died away, and a fluid that a force holds at rest, are only rough round-off
  /// beside the energies that the run has seen.
  void note_scale(const double energy) { scale = std::max(scale, energy); }
  bool is_round_off(const double energy) const { return energy < least_share * scale; }
  /// The square of what the iteration leaves.
  static constexpr double least_share = 1e-22;
  double scale = 0;

  /// The least value so far, or 1 before the first. Above 1 once it has warned.
  double least = 1;
  /// The last value. Above 1 if that was at step 0, and nothing varied.
  double last = 0;
};

double resolution_limit(unsigned int degree, bool can_ring);

std::string
lost_resolution_warning(double unresolved, std::uint64_t step, const std::string &other_remedy);
} // namespace helicity_mhd
