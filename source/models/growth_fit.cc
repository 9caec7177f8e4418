#include <helicity_mhd/models/growth_fit.h>

namespace helicity_mhd
{
namespace
{
constexpr double most_samples = 64;
/// A sample often lies exactly where the fit starts, and round-off must not decide about it.
constexpr double tie = 1e-9;

std::string name_of(const char *part, const std::size_t k)
{
  return std::string("growth ") + part + " " + std::to_string(k);
}
} // namespace

void GrowthFit::add(const std::uint64_t step,
                    const double time,
                    const double value,
                    const double floor)
{
  const bool was_at_round_off = std::exchange(at_round_off, !(value > floor));
  if (at_round_off)
  {
    // An earlier release stored samples of round-off too.
    while (!was_at_round_off && !samples.empty() && samples.back().logarithm < std::log(floor))
      samples.pop_back();
    return;
  }
  if (was_at_round_off)
  {
    samples.clear();
    start_step = static_cast<double>(step);
    start_time = time;
  }
  largest = std::max(largest, value);

  double stride = 1;
  while (most_samples * stride < static_cast<double>(step) - start_step)
    stride *= 2;
  samples.erase(std::remove_if(samples.begin(),
                               samples.end(),
                               [&](const Sample &sample) {
                                 return std::fmod(sample.step, stride) != 0 || sample.time >= time;
                               }),
                samples.end());
  samples.push_back({static_cast<double>(step), time, std::log(value)});
}

double GrowthFit::rate(const double share) const
{
  double n = 0, t = 0, y = 0, tt = 0, ty = 0;
  for (const Sample &sample : samples)
    if (sample.time >= time_at(share - tie))
    {
      const double dt = sample.time - samples.back().time,
                   dy = sample.logarithm - samples.back().logarithm;
      n += 1;
      t += dt;
      y += dy;
      tt += dt * dt;
      ty += dt * dy;
    }
  return n < 2 ? std::nan("") : (n * ty - t * y) / (n * tt - t * t);
}

double GrowthFit::time_at(const double share) const
{
  return start_time + share * (samples.empty() ? 0 : samples.back().time - start_time);
}

void GrowthFit::save(Numbers &numbers) const
{
  numbers.insert({{"growth start step", start_step},
                  {"growth start time", start_time},
                  {"growth largest", largest},
                  {"growth at round-off", at_round_off}});
  for (std::size_t k = 0; k < samples.size(); ++k)
    numbers.insert({{name_of("step", k), samples[k].step},
                    {name_of("time", k), samples[k].time},
                    {name_of("logarithm", k), samples[k].logarithm}});
}

void GrowthFit::load(Numbers &numbers)
{
  for (std::size_t k = 0; numbers.count(name_of("step", k)) > 0; ++k)
    samples.push_back({take(numbers, name_of("step", k)),
                       take(numbers, name_of("time", k)),
                       take(numbers, name_of("logarithm", k))});
  start_step = take(numbers, "growth start step");
  start_time = take(numbers, "growth start time");
  at_round_off = take(numbers, "growth at round-off") != 0;
  largest = take(numbers, "growth largest");
  for (const Sample &sample : samples)
    largest = std::max(largest, std::exp(sample.logarithm));
}
} // namespace helicity_mhd
