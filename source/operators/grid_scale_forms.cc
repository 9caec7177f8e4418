#include <helicity_mhd/kernels/grid_scale.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/grid_scale_forms.h>

namespace helicity_mhd
{
namespace
{
using V = kernels::Simd<double>;

V at(const std::vector<double> &values, const std::size_t first)
{
  return kernels::load<V>(&values[first]);
}

std::array<V, 3>
times(const V &factor, const std::array<std::vector<double>, 3> &values, const std::size_t first)
{
  return {
    {factor * at(values[0], first), factor * at(values[1], first), factor * at(values[2], first)}};
}

/// The root mean square of the field at the cell's nodes.
template <typename Cell, typename Field>
V magnitude(const Cell &cell, const Field &v, const V &inverse_volume)
{
  constexpr int n = Field::size / 3;
  V sum{};
  for (int c = 0; c < 3; ++c)
  {
    V squares{};
    for (int i = 0; i < n; ++i)
      squares += v.component(c)[i] * v.component(c)[i];
    sum += squares * (cell.scale(c) * inverse_volume);
  }
  for (unsigned int lane = 0; lane < kernels::width_of<V>; ++lane)
    sum[lane] = std::sqrt(sum[lane] / n);
  return sum;
}
} // namespace

GridScaleForms::GridScaleForms(const DeRhamComplex &complex,
                               const double of_flow,
                               const double of_field)
  : complex(complex)
  , of_flow(of_flow)
  , of_field(of_field)
  , widths(kernels::padded(complex.geometry.n_cells))
  , inverse_volumes(widths)
  , speeds(widths)
  , cell_shares(widths.size())
{
  wave_numbers.fill(widths);
  for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
  {
    const Point k = complex.geometry.squared_wave_numbers(cell);
    for (unsigned int d = 0; d < 3; ++d)
      wave_numbers[d][cell] = complex.degree * std::sqrt(k[d]);
    widths[cell] = 1 / (complex.degree * std::sqrt(std::max({k[0], k[1], k[2]})));
    inverse_volumes[cell] = 1 / complex.geometry.volume(cell);
  }
}

double GridScaleForms::subtract(const Vector &u,
                                const Vector &H,
                                const Vector &j,
                                const double alpha,
                                Vector &momentum,
                                Vector &ohm)
{
  std::size_t first = 0;
  double product = 0;
  cell_loop(
    complex,
    std::tuple(edge(u), edge(H), edge(j)),
    std::tuple(edge(momentum).adding(), edge(ohm).adding()),
    [&](const auto &cell, const auto &u, const auto &H, const auto &j, auto &of_u, auto &of_j) {
      const V inverse_volume = at(inverse_volumes, first);
      const V s = of_flow * magnitude(cell, u, inverse_volume) +
                  of_field * magnitude(cell, H, inverse_volume);
      kernels::store(s, &speeds[first]);
      of_u = grid_scale_mass(cell, -1 * u, times(s, wave_numbers, first));
      of_j = grid_scale_mass(cell, alpha * H - j, s * at(widths, first));
      product += dot(H, of_j);
      first += kernels::width_of<V>;
    });
  find_largest();
  return -sum_over_ranks(std::array{product}, complex.communicator())[0];
}

void GridScaleForms::find_largest()
{
  std::array<double, 3> largest{};
  auto &[rate, resistivity, decay] = largest;
  for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
  {
    const double x = wave_numbers[0][cell], y = wave_numbers[1][cell], z = wave_numbers[2][cell];
    rate = std::max(rate, speeds[cell] / widths[cell]);
    resistivity = std::max(resistivity, speeds[cell] * widths[cell]);
    decay = std::max(decay, speeds[cell] * widths[cell] * (x * x + y * y + z * z));
  }
  MPI_Allreduce(MPI_IN_PLACE, largest.data(), 3, MPI_DOUBLE, MPI_MAX, complex.communicator());

  // A cell also damps the current that a finer neighbour brings to their common face.
  largest_rate = rate;
  largest_resistivity = std::min(resistivity, 2 * decay / complex.geometry.squared_grid_number());
  const double scale = largest_resistivity > 0 ? 1 / largest_resistivity : 0;
  for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
    cell_shares[cell] = static_cast<float>(scale * speeds[cell] * widths[cell]);
}

void GridScaleForms::add_of_flow(const double factor, Vector &load, const Vector &u) const
{
  std::size_t first = 0;
  cell_loop(complex,
            std::tuple(edge(u)),
            std::tuple(edge(load).adding()),
            [&](const auto &cell, const auto &u, auto &result) {
              result =
                factor * grid_scale_mass(cell, u, times(at(speeds, first), wave_numbers, first));
              first += kernels::width_of<V>;
            });
}
} // namespace helicity_mhd
