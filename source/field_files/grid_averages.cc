#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/field_files/grid_averages.h>

#include <algorithm>

namespace helicity_mhd
{
using namespace coordinates;

namespace
{
/// In widths of the widest patch: far above the round-off of a point on a face, and far below the
/// distance of a quadrature's point from it.
constexpr double tolerance = 1e-7;

/// Lagrange's polynomials through the rule's points, at @p x. A flat side has only the constant.
std::vector<double>
lagrange(const Quadrature &rule, const double lower, const double upper, const double x)
{
  std::vector<double> values(lower == upper ? 1 : rule.size(), 1);
  for (std::size_t i = 0; i < values.size(); ++i)
    for (std::size_t j = 0; j < values.size(); ++j)
      if (j != i)
        values[i] *= ((x - lower) / (upper - lower) - rule[j].position) /
                     (rule[i].position - rule[j].position);
  return values;
}

bool is_finer(const GridAxis &axis, const double lower, const double upper, const Quadrature &rule)
{
  // The points beyond the two ends do not count.
  return axis.around(lower, upper, 1).size() - 2 > static_cast<long>(rule.size());
}

/// Takes the values at a range of the grid's points to those at the rule's, along one direction.
struct Projection
{
  Projection(const GridAxis &axis,
             const double lower,
             const double upper,
             const Quadrature &rule,
             const bool is_slope)
    : range(axis.around(lower, upper, GridAxis::reach))
    , rows(lower == upper ? 1 : rule.size(), std::vector<double>(range.size()))
  {
    const auto add = [&](const double x, const double weight) {
      const double inside = axis.clamped(x);
      const GridAxis::Range stencil = axis.around(inside, inside, GridAxis::reach);
      const GridAxis::Weights weights = axis.weights(stencil, inside, is_slope);
      const std::vector<double> tests = lagrange(rule, lower, upper, x);
      for (std::size_t q = 0; q < rows.size(); ++q)
        for (long i = std::max(stencil.first, range.first); i <= std::min(stencil.last, range.last);
             ++i)
          rows[q][i - range.first] +=
            weight / rule[q].weight * tests[q] * weights[i - stencil.first];
    };
    if (lower == upper)
    {
      add(lower, rule[0].weight);
      return;
    }
    // The grid's function is one polynomial between two of its points.
    std::vector<double> ends{lower};
    for (long i = range.first; i <= range.last; ++i)
      if (const double x = axis.position(i); x > lower && x < upper)
        ends.push_back(x);
    ends.push_back(upper);
    for (std::size_t i = 1; i < ends.size(); ++i)
      for (const auto &[position, weight] : rule)
        add(ends[i - 1] + position * (ends[i] - ends[i - 1]),
            weight * (ends[i] - ends[i - 1]) / (upper - lower));
  }

  /// Adds to @p sum the share of the grid's point @p i, which has @p n values.
  void
  add_share(const long i, const Point *values, const std::size_t n, std::vector<Point> &sum) const
  {
    sum.resize(rows.size() * n);
    for (std::size_t q = 0; q < rows.size(); ++q)
      for (std::size_t m = 0; m < n; ++m)
        sum[q * n + m] = sum[q * n + m] + rows[q][i - range.first] * values[m];
  }

  GridAxis::Range range;
  std::vector<std::vector<double>> rows;
};

/// One direction after another, so the time is in proportion to the grid's points. Empty if one of
/// them is missing.
std::vector<Point> project(const GridFunction &function,
                           const Point &lower,
                           const Point &upper,
                           const Quadrature &rule,
                           const Slope slope)
{
  const auto along = [&](const unsigned int d) {
    return Projection(function.axes[d], lower[d], upper[d], rule, slope == d);
  };
  const Projection x = along(0), y = along(1), z = along(2);
  std::vector<Point> line, plane, volume;
  for (long k = z.range.first; k <= z.range.last; ++k)
  {
    plane.clear();
    for (long j = y.range.first; j <= y.range.last; ++j)
    {
      line.clear();
      for (long i = x.range.first; i <= x.range.last; ++i)
        if (const std::optional<Point> value = function.value({{i, j, k}}))
          x.add_share(i, &*value, 1, line);
        else
          return {};
      y.add_share(j, line.data(), line.size(), plane);
    }
    z.add_share(k, plane.data(), plane.size(), volume);
  }
  return volume;
}
} // namespace

void GridAverages::set_up(const GridFunction &function,
                          const Quadrature &quadrature,
                          const ForEachPatch &for_each)
{
  rule = quadrature;
  for_each([&](const Patch &patch) {
    const Point widths = patch.upper - patch.lower;
    const double longest = std::max({widths[0], widths[1], widths[2]});
    Box box{patch.lower, patch.upper};
    bool is_needed = false;
    for (unsigned int d = 0; d < 3; ++d)
    {
      // The nodes of a face differ by round-off across it.
      if (widths[d] < tolerance * longest)
        box.lower[d] = box.upper[d] = patch.centre[d];
      is_needed |= is_finer(function.axes[d], box.lower[d], box.upper[d], rule);
    }
    if (!is_needed || patch.contains)
      return;
    boxes.push_back(box);
    for (unsigned int d = 0; d < 3; ++d)
      widest[d] = std::max(widest[d], box.lower[d] == box.upper[d] ? longest : widths[d]);
  });

  for (std::size_t b = 0; b < boxes.size(); ++b)
  {
    const Bin first = bin_of(boxes[b].lower - tolerance * widest),
              last = bin_of(boxes[b].upper + tolerance * widest);
    for (long k = first[2]; k <= last[2]; ++k)
      for (long j = first[1]; j <= last[1]; ++j)
        for (long i = first[0]; i <= last[0]; ++i)
          bins[{{i, j, k}}].push_back(b);
  }
}

GridAverages::Bin GridAverages::bin_of(const Point &x) const
{
  Bin bin;
  for (unsigned int d = 0; d < 3; ++d)
    bin[d] = std::lround((x[d] - boxes[0].lower[d]) / widest[d]);
  return bin;
}

GridAverages::Box *GridAverages::find(const Point &x)
{
  const auto holds_it = [&](const std::size_t b) {
    for (unsigned int d = 0; d < 3; ++d)
      if (x[d] < boxes[b].lower[d] - tolerance * widest[d] ||
          x[d] > boxes[b].upper[d] + tolerance * widest[d])
        return false;
    return true;
  };
  if (boxes.empty())
    return nullptr;
  if (holds_it(last_found))
    return &boxes[last_found];
  if (const auto bin = bins.find(bin_of(x)); bin != bins.end())
    for (const std::size_t b : bin->second)
      if (holds_it(b))
        return &boxes[last_found = b];
  return nullptr;
}

std::optional<Point>
GridAverages::operator()(const GridFunction &function, const Point &x, const Slope slope)
{
  Box *box = find(x);
  if (!box)
    return {};
  const auto [entry, is_new] = box->values.try_emplace(slope);
  if (is_new)
    entry->second = project(function, box->lower, box->upper, rule, slope);
  if (entry->second.empty())
    return {};

  const auto along = [&](const unsigned int d) {
    return lagrange(rule, box->lower[d], box->upper[d], x[d]);
  };
  const std::vector<double> along_x = along(0), along_y = along(1);
  Point sum{};
  const Point *next = entry->second.data();
  for (const double wz : along(2))
    for (const double wy : along_y)
      for (const double wx : along_x)
        sum = sum + wx * wy * wz * *next++;
  return sum;
}
} // namespace helicity_mhd
