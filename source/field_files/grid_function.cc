#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/field_files/grid_function.h>

namespace helicity_mhd
{
using namespace coordinates;

namespace
{
/// Stops at the first index for which @p test holds, and tells whether there was one.
template <typename Test>
bool any_in(const std::array<GridAxis::Range, 3> &window, const Test &test)
{
  for (long k = window[2].first; k <= window[2].last; ++k)
    for (long j = window[1].first; j <= window[1].last; ++j)
      for (long i = window[0].first; i <= window[0].last; ++i)
        if (test(std::array{i, j, k}))
          return true;
  return false;
}

std::vector<std::size_t> stored_indices(const GridAxis &axis, const GridAxis::Range &range)
{
  std::vector<std::size_t> indices(range.size());
  for (long i = 0; i < range.size(); ++i)
    indices[i] = axis.stored_index(range.first + i);
  return indices;
}
} // namespace

GridFunction::GridFunction(const StoredArray &array,
                           const GridLayout &layout,
                           std::array<GridAxis, 3> axes)
  : tiles(array, layout)
  , axes(std::move(axes))
{}

GridFunction::Window
GridFunction::around(const Point &lower, const Point &upper, const long n) const
{
  Window window;
  for (unsigned int d = 0; d < 3; ++d)
    window[d] = axes[d].around(lower[d], upper[d], n);
  return window;
}

Point GridFunction::position(const Index &index) const
{
  return {{axes[0].position(index[0]), axes[1].position(index[1]), axes[2].position(index[2])}};
}

std::optional<Point> GridFunction::value(const Index &index) const
{
  GridTiles::Index stored;
  for (unsigned int d = 0; d < 3; ++d)
    stored[d] = axes[d].stored_index(index[d]);
  Point result{};
  for (unsigned int c = 0; c < tiles.n_components; ++c)
    if (std::isnan(result[c] = tiles(stored, c)))
      return {};
  return result;
}

bool GridFunction::has_value_in(const Window &window) const
{
  return any_in(window, [&](const Index &index) { return value(index).has_value(); });
}

void GridFunction::request(const Patch &patch)
{
  const Window window = around(patch.lower, patch.upper, fit_reach + 1);
  tiles.request({{stored_indices(axes[0], window[0]),
                  stored_indices(axes[1], window[1]),
                  stored_indices(axes[2], window[2])}});
}

std::optional<Point> GridFunction::find_missing_value(const Patch &patch) const
{
  if (!tiles.has_gaps())
    return {};
  if (!has_value_in(around(patch.centre, patch.centre, 1)))
    return patch.centre;

  Window window;
  for (unsigned int d = 0; d < 3; ++d)
    window[d] = axes[d].within(patch.lower[d], patch.upper[d]);
  Point x{};
  const bool is_found = any_in(window, [&](const Index &index) {
    if (value(index))
      return false;
    x = position(index);
    Window neighbours;
    double spacing = 0;
    for (unsigned int d = 0; d < 3; ++d)
    {
      neighbours[d] = axes[d].clipped({index[d] - 1, index[d] + 1});
      x[d] = axes[d].is_constant() ? patch.centre[d] : x[d];
      spacing = std::max(spacing, axes[d].spacing(x[d]));
    }
    // It is enough to locate the rim of a gap. A file's own idea of a wall may be a spacing off.
    return !patch.contains || (has_value_in(neighbours) && patch.contains(x, spacing));
  });
  return is_found ? std::optional(x) : std::nullopt;
}

Point GridFunction::in_spacings(const Point &x) const
{
  Point result{};
  for (unsigned int d = 0; d < 3; ++d)
    if (const double a = axes[d].position((*cell)[d].first), b = axes[d].position((*cell)[d].last);
        b > a)
      result[d] = (x[d] - a) / (b - a) - 0.5;
  return result;
}

void GridFunction::move_to(const Point &x)
{
  stencil = around(x, x, GridAxis::reach);
  const std::vector<std::size_t> along_x = stored_indices(axes[0], stencil[0]),
                                 along_y = stored_indices(axes[1], stencil[1]);
  values.clear();
  bool has_gap = false;
  for (const std::size_t k : stored_indices(axes[2], stencil[2]))
    for (const std::size_t j : along_y)
      for (const std::size_t i : along_x)
      {
        Point &v = values.emplace_back();
        for (unsigned int c = 0; c < tiles.n_components; ++c)
          has_gap |= std::isnan(v[c] = tiles({{i, j, k}}, c));
      }

  fit.reset();
  if (!has_gap)
    return;
  fit.emplace();
  any_in(around(x, x, fit_reach), [&](const Index &index) {
    if (const std::optional<Point> v = value(index))
      fit->add(in_spacings(position(index)), *v);
    return false;
  });
  fit->solve();
}

Point GridFunction::slope_of_fit(const Point &x, const unsigned int d) const
{
  if (axes[d].is_constant())
    return {};
  const auto difference = [&](const double step) {
    Point ahead = in_spacings(x), behind = ahead;
    ahead[d] += step;
    behind[d] -= step;
    return (*fit)(ahead) - (*fit)(behind);
  };
  // The central difference of fourth order is exact for a cubic.
  return 1 / (12 * axes[d].spacing(x[d])) * (8 * difference(1) - difference(2));
}

Point GridFunction::operator()(const Point &point, const Slope slope)
{
  const Point x{{axes[0].clamped(point[0]), axes[1].clamped(point[1]), axes[2].clamped(point[2])}};
  if (const Window here = around(x, x, 1); cell != here)
  {
    cell = here;
    move_to(x);
  }
  if (fit)
    return slope ? slope_of_fit(x, *slope) : (*fit)(in_spacings(x));

  const GridAxis::Weights wx = axes[0].weights(stencil[0], x[0], slope == 0U),
                          wy = axes[1].weights(stencil[1], x[1], slope == 1U),
                          wz = axes[2].weights(stencil[2], x[2], slope == 2U);
  Point sum{};
  const Point *next = values.data();
  for (long k = 0; k < stencil[2].size(); ++k)
    for (long j = 0; j < stencil[1].size(); ++j)
    {
      Point row{};
      for (long i = 0; i < stencil[0].size(); ++i)
        row = row + wx[i] * *next++;
      sum = sum + wz[k] * wy[j] * row;
    }
  return sum;
}
} // namespace helicity_mhd
