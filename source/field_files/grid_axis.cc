#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/field_files/grid_axis.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace helicity_mhd
{
namespace
{
/// In spacings: the round-off of coordinates in single precision, and with it, how far the centres
/// of a grid's cells lie from its ends.
constexpr double slack = 0.01, overhang = 0.5 + slack;
/// Of one spacing over the next. It keeps the margin of a stretched grid within about one spacing.
constexpr double fastest_growth = 2;
/// In spacings: one period lacks one at most, and a grid that lacks two is too short.
constexpr double widest_gap = 1.5;
/// In periods. Further away, a shift by whole periods would cost too many digits.
constexpr double farthest_start = 1e6;
} // namespace

GridAxis::GridAxis(std::vector<double> stored,
                   const char name,
                   const double lower,
                   const double upper,
                   const bool is_periodic)
  : points(std::move(stored))
  , n_stored(points.size())
  , descends(points[1] < points[0])
{
  if (descends)
    std::reverse(points.begin(), points.end());
  const double first = points.front(), last = points.back();
  const double below = spacing(first), above = spacing(last);
  // Where cells widen towards an end, the last one is wider than the last spacing.
  const auto margin = [&](const double outer, const long inner) {
    const double growth = size() > 2 ? outer / (points[inner + 1] - points[inner]) : 1;
    return overhang * outer * (growth > 1 + slack ? std::min(growth, fastest_growth) : 1);
  };
  margins = {{margin(below, 1), margin(above, size() - 3)}};
  if (first <= lower + slack * below && last >= upper - slack * above)
    return;

  // One period may start anywhere, and may repeat its first point at the end.
  const double gap = (upper - lower - (last - first)) / std::max(below, above);
  if (is_periodic && gap > -slack && gap < widest_gap &&
      std::abs(first - lower) < farthest_start * (upper - lower))
  {
    period = upper - lower;
    if (gap < slack)
      points.pop_back();
  }
  else if (first > lower + margins[0] || last < upper - margins[1])
    throw InputError(fmt::format("the grid does not cover the mesh: along {} it goes from {:g} to "
                                 "{:g}, and the mesh from {:g} to {:g}",
                                 name,
                                 first,
                                 last,
                                 lower,
                                 upper));
}

double GridAxis::position(const long i) const
{
  const long inside = (i % size() + size()) % size(), n_periods = (i - inside) / size();
  return points[inside] + period * static_cast<double>(n_periods);
}

std::size_t GridAxis::stored_index(const long i) const
{
  const std::size_t inside = (i % size() + size()) % size();
  return descends ? n_stored - 1 - inside : inside;
}

long GridAxis::interval(const double x) const
{
  const double n_periods = period > 0 ? std::floor((x - points[0]) / period) : 0;
  const long i =
    std::upper_bound(points.begin(), points.end(), x - n_periods * period) - points.begin() - 1;
  return period > 0 ? i + size() * static_cast<long>(n_periods)
                    : std::max(0L, std::min(i, size() - 2));
}

double GridAxis::spacing(const double x) const
{
  const long i = interval(x);
  return position(i + 1) - position(i);
}

GridAxis::Range GridAxis::clipped(const Range range) const
{
  return period > 0 ? range : Range{std::max(0L, range.first), std::min(size() - 1, range.last)};
}

GridAxis::Range GridAxis::around(const double lower, const double upper, const long n) const
{
  const long i = interval(lower);
  return clipped({i + 1 - n, (upper == lower ? i : interval(upper)) + n});
}

GridAxis::Range GridAxis::within(const double lower, const double upper) const
{
  Range range = around(lower, upper, 1);
  if (is_constant())
    return range;
  const double margin = upper - lower < slack * spacing(lower) ? 0.5 : slack;
  range.first += position(range.first) < lower - margin * spacing(lower);
  range.last -= position(range.last) > upper + margin * spacing(upper);
  return range;
}

double GridAxis::clamped(const double x) const
{
  return period > 0 ? x : std::clamp(x, points.front() - margins[0], points.back() + margins[1]);
}

GridAxis::Weights GridAxis::weights(const Range &range, const double x, const bool is_slope) const
{
  Weights nodes{}, result{};
  for (long i = 0; i < range.size(); ++i)
    nodes[i] = position(range.first + i);
  for (long i = 0; i < range.size(); ++i)
  {
    double value = 1, slope = 0;
    for (long j = 0; j < range.size(); ++j)
      if (j != i)
      {
        if (is_slope)
          slope = (slope * (x - nodes[j]) + value) / (nodes[i] - nodes[j]);
        value *= (x - nodes[j]) / (nodes[i] - nodes[j]);
      }
    result[i] = is_slope ? slope : value;
  }
  return result;
}
} // namespace helicity_mhd
