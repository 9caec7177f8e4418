#include <helicity_mhd/models/growth_fit.h>

namespace helicity_mhd
{
namespace
{
std::string name_of(const char *part, const std::size_t k)
{
  return std::string("growth ") + part + " " + std::to_string(k);
}
} // namespace

void GrowthFit::add(const std::uint64_t step, const double time, const double value)
{
  double stride = 1;
  while (64 * stride < static_cast<double>(step))
    stride *= 2;
  samples.erase(std::remove_if(samples.begin(),
                               samples.end(),
                               [&](const Sample &sample) {
                                 return std::fmod(sample.step, stride) != 0 || sample.time >= time;
                               }),
                samples.end());
  if (value > 0)
    samples.push_back({static_cast<double>(step), time, std::log(value)});
}

double GrowthFit::rate(const double share) const
{
  double n = 0, t = 0, y = 0, tt = 0, ty = 0;
  for (const Sample &sample : samples)
    if (sample.time >= share * last_time())
    {
      const double dt = sample.time - last_time(), dy = sample.logarithm - samples.back().logarithm;
      n += 1;
      t += dt;
      y += dy;
      tt += dt * dt;
      ty += dt * dy;
    }
  return n < 2 ? std::nan("") : (n * ty - t * y) / (n * tt - t * t);
}

void GrowthFit::save(Numbers &numbers) const
{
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
}
} // namespace helicity_mhd
