#pragma once

#include <helicity_mhd/models/model.h>

namespace helicity_mhd
{
/// The exponential rate of a positive quantity. It keeps a few dozen samples, evenly in the steps,
/// so a resumed or prolonged run fits the same ones as an unbroken run.
class GrowthFit
{
public:
  void add(std::uint64_t step, double time, double value);

  /// The slope of the logarithm by least squares, from @p share of the last time on, or NaN.
  double rate(double share) const;

  double last_time() const { return samples.empty() ? 0 : samples.back().time; }

  void save(Numbers &numbers) const;
  void load(Numbers &numbers);

private:
  struct Sample
  {
    double step, time, logarithm;
  };
  std::vector<Sample> samples;
};
} // namespace helicity_mhd
