#pragma once

#include <helicity_mhd/models/model.h>

namespace helicity_mhd
{
/// The exponential rate of a positive quantity. It keeps a few dozen samples, evenly in the steps,
/// so a resumed or prolonged run fits the same ones as an unbroken run.
class GrowthFit
{
public:
  /// A value below @p floor is round-off, and is left out. If the quantity then comes back, that is
  /// another mode, and the fit starts anew.
  void add(std::uint64_t step, double time, double value, double floor);

  /// The slope of the logarithm by least squares, from time_at(@p share) on, or NaN.
  double rate(double share) const;

  /// Between the start of the fit at 0 and its last sample at 1.
  double time_at(double share) const;

  double largest_value() const { return largest; }
  bool is_at_round_off() const { return at_round_off; }

  void save(Numbers &numbers) const;
  void load(Numbers &numbers);

private:
  struct Sample
  {
    double step, time, logarithm;
  };
  std::vector<Sample> samples;
  double start_step = 0, start_time = 0, largest = 0;
  bool at_round_off = false;
};
} // namespace helicity_mhd
