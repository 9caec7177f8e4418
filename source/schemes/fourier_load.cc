// The series is summed one direction at a time. Cells that share their range of z, or of z and y,
// share those sums, so a cell costs little more than a row of modes.
#include <helicity_mhd/de_rham/point_evaluator.h>
#include <helicity_mhd/schemes/loads.h>

#include <numeric>

namespace helicity_mhd
{
namespace
{
using Complex = std::complex<double>;
using Amplitude = std::array<Complex, 3>;

/// Without the tests for infinities, which would take most of the time.
void add_product(Amplitude &sum, const Complex &a, const Amplitude &b)
{
  for (unsigned int c = 0; c < 3; ++c)
    sum[c] += Complex(a.real() * b[c].real() - a.imag() * b[c].imag(),
                      a.real() * b[c].imag() + a.imag() * b[c].real());
}

class PartialSums
{
public:
  PartialSums(const FourierSeries &series, const kernels::Rule &rule)
    : series(series)
    , rule(rule)
    , n(rule.size)
    , nx(series.largest[0] + 1)
    , ny(2 * series.largest[1] + 1)
  {}

  using Range = std::pair<double, double>;

  void sum_along_z(const Range &range)
  {
    const std::vector<Complex> waves = waves_in(range, 2);
    planes.assign(nx * ny * n, {});
    for (const auto &[index, amplitude] : series.modes)
      for (std::size_t z = 0; z < n; ++z)
        add_product(planes[(index[0] * ny + (index[1] + series.largest[1])) * n + z],
                    waves[(index[2] + series.largest[2]) * n + z],
                    amplitude);
  }

  void sum_along_y(const Range &range)
  {
    const std::vector<Complex> waves = waves_in(range, 1);
    rows.assign(nx * n * n, {});
    for (std::size_t i = 0; i < nx; ++i)
      for (std::size_t j = 0; j < ny; ++j)
        for (std::size_t q = 0; q < n * n; ++q)
          add_product(rows[i * n * n + q], waves[j * n + q % n], planes[(i * ny + j) * n + q / n]);
  }

  void sum_along_x(const Range &range, std::vector<Point> &values) const
  {
    const std::vector<Complex> waves = waves_in(range, 0);
    values.assign(n * n * n, {});
    for (std::size_t i = 0; i < nx; ++i)
      for (std::size_t q = 0; q < n * n; ++q)
        for (std::size_t x = 0; x < n; ++x)
        {
          const Complex wave = waves[(i + nx - 1) * n + x];
          for (unsigned int c = 0; c < 3; ++c)
            values[q * n + x][c] += wave.real() * rows[i * n * n + q][c].real() -
                                    wave.imag() * rows[i * n * n + q][c].imag();
        }
  }

private:
  /// By index, from the most negative, and then by point.
  std::vector<Complex> waves_in(const Range &range, const unsigned int d) const
  {
    std::vector<Complex> waves;
    for (int index = -series.largest[d]; index <= series.largest[d]; ++index)
      for (std::size_t q = 0; q < n; ++q)
      {
        const double x =
          range.first - series.origin[d] + rule.points[q] * (range.second - range.first);
        waves.push_back(std::polar(1., index * series.units[d] * x));
      }
    return waves;
  }

  const FourierSeries &series;
  const kernels::Rule rule;
  const std::size_t n, nx, ny;
  std::vector<Amplitude> planes, rows;
};
} // namespace

Vector fourier_load(const DeRhamComplex &complex, const Form form, const FourierSeries &series)
{
  const Geometry &geometry = complex.geometry;
  const Space &space = complex.space(form);
  const auto range = [&](const std::size_t cell, const unsigned int d) {
    const double *x = geometry.nodes(cell, d);
    return PartialSums::Range(x[0], x[complex.nodes.basis.size - 1]);
  };
  // Round-off must not part the cells of one row.
  constexpr double steps_per_radian = 1e11;
  const auto key = [&](const std::size_t cell, const unsigned int d) {
    const auto [lower, upper] = range(cell, d);
    const double scale = steps_per_radian * series.units[d];
    return std::pair(std::llround(scale * (lower - series.origin[d])),
                     std::llround(scale * (upper - series.origin[d])));
  };
  std::vector<std::size_t> cells(space.n_cells);
  std::iota(cells.begin(), cells.end(), 0);
  std::sort(cells.begin(), cells.end(), [&](const std::size_t a, const std::size_t b) {
    return std::pair(key(a, 2), key(a, 1)) < std::pair(key(b, 2), key(b, 1));
  });

  PartialSums sums(series, load_quadrature(complex));
  PointEvaluator points(geometry, load_quadrature(complex));
  CellValues loads(space.n_cells * space.basis.size);
  std::vector<Point> values;
  for (std::size_t k = 0; k < cells.size(); ++k)
  {
    const std::size_t cell = cells[k];
    const bool is_new_layer = k == 0 || key(cell, 2) != key(cells[k - 1], 2);
    if (is_new_layer)
      sums.sum_along_z(range(cell, 2));
    if (is_new_layer || key(cell, 1) != key(cells[k - 1], 1))
      sums.sum_along_y(range(cell, 1));
    sums.sum_along_x(range(cell, 0), values);
    points.reinit(cell);
    points.integrate(space.basis, values, loads);
  }
  return space.assemble(loads);
}
} // namespace helicity_mhd
