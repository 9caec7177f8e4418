#include <helicity_mhd/box/box_modes.h>

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

namespace helicity_mhd
{
namespace
{
/// The factors of the cells' matrices along an axis.
class Line
{
public:
  explicit Line(const BoxAxis &axis)
    : axis(axis)
    , p(static_cast<int>(axis.degree))
    , n(axis.n_continuous())
    , nodes(kernels::gauss_lobatto(p + 1))
    , points(kernels::gauss(p))
    , slope(kernels::interpolation(nodes, points, true))
  {}

  /// The diagonal mass matrix of the discontinuous space.
  double weight(const std::size_t k) const { return points.weights[k % p] / axis.widths[k / p]; }

  /// The eigenfunctions of the Laplacian, from the smoothest on.
  std::vector<dealii::Vector<double>> find_modes() const
  {
    using namespace kernels;
    const Matrix1D cell_mass = mass_matrix(nodes, nodes),
                   cell_stiffness = transposed(slope) * weight_matrix(points) * slope;
    dealii::LAPACKFullMatrix<double> mass(n), stiffness(n);
    for (std::size_t cell = 0; cell < axis.widths.size(); ++cell)
      for (int i = 0; i <= p; ++i)
        for (int j = 0; j <= p; ++j)
          if (const auto row = axis.position(true, cell, i), column = axis.position(true, cell, j);
              row < n && column < n)
          {
            mass(row, column) += cell_mass.entry[i][j] * axis.widths[cell];
            stiffness(row, column) += cell_stiffness.entry[i][j] / axis.widths[cell];
          }
    std::vector<dealii::Vector<double>> modes(n, dealii::Vector<double>(n));
    if (n > 0)
      stiffness.compute_generalized_eigenvalues_symmetric(mass, modes);
    return modes;
  }

  void add_derivative(const double *field, double *result) const
  {
    for (std::size_t k = 0; k < axis.n_discontinuous(); ++k)
      for (int j = 0; j <= p; ++j)
        if (const std::size_t node = axis.position(true, k / p, j); node < n)
          result[k] += slope.entry[k % p][j] * field[node];
  }

  /// Of a discontinuous field. Returns the length that it had.
  double normalize(double *field) const
  {
    double sum = 0;
    for (std::size_t k = 0; k < axis.n_discontinuous(); ++k)
      sum += weight(k) * field[k] * field[k];
    for (std::size_t k = 0; k < axis.n_discontinuous(); ++k)
      field[k] /= std::sqrt(sum);
    return std::sqrt(sum);
  }

private:
  const BoxAxis &axis;
  const int p;
  const std::size_t n;
  const kernels::Rule nodes, points;
  const kernels::Matrix1D slope;
};

/// Each row of the two matrices becomes a mode.
void find_modes(const BoxAxis &axis,
                double *discontinuous,
                double *continuous,
                double *wave_numbers)
{
  const Line line(axis);
  const std::size_t m = axis.size(), first = m - axis.n_continuous();
  const bool has_constants = !axis.is_constrained[0] && !axis.is_constrained[1];
  const std::vector<dealii::Vector<double>> modes = line.find_modes();
  for (std::size_t k = first; k < m; ++k)
  {
    std::copy(modes[k - first].begin(), modes[k - first].end(), continuous + k * m);
    if (k > 0 || !has_constants)
    {
      line.add_derivative(continuous + k * m, discontinuous + k * m);
      wave_numbers[k] = axis.derivative_factor * line.normalize(discontinuous + k * m);
    }
  }

  // No derivative has a mean there.
  if (axis.is_periodic || first > 0)
  {
    for (std::size_t k = 0; k < m; ++k)
      discontinuous[k] = axis.widths[k / axis.degree];
    line.normalize(discontinuous);
  }
}

/// It falls off so quickly that single precision sees only a band.
std::vector<double> inverse_mass_of(const double *modes, const std::size_t m)
{
  // Beside the diagonal: some ten units in the last place of a float.
  constexpr double negligible = 1e-6;
  std::vector<double> result(m * m), scales(m);
  for (const double *mode = modes; mode < modes + m * m; mode += m)
    for (std::size_t i = 0; i < m; ++i)
#pragma omp simd
      for (std::size_t j = 0; j < m; ++j)
        result[i * m + j] += mode[i] * mode[j];
  for (std::size_t i = 0; i < m; ++i)
    scales[i] = std::sqrt(result[i * m + i]);
  for (std::size_t k = 0; k < m * m; ++k)
    if (std::abs(result[k]) < negligible * scales[k / m] * scales[k % m])
      result[k] = 0;
  return result;
}
} // namespace

BoxModes::BoxModes(const BoxAxis &axis, MPI_Comm communicator)
{
  // Equal eigenvalues leave a choice, which all ranks must share.
  const std::size_t m = axis.size();
  std::vector<double> data(2 * m * m + m);
  if (dealii::Utilities::MPI::this_mpi_process(communicator) == 0)
    find_modes(axis, data.data(), &data[m * m], &data[2 * m * m]);
  MPI_Bcast(data.data(), static_cast<int>(data.size()), MPI_DOUBLE, 0, communicator);

  for (std::size_t continuous = 0; continuous < 2; ++continuous)
  {
    const double *modes = &data[continuous * m * m];
    from_load[continuous] = {m, modes};
    to_field[continuous] = {m, modes, true};
    inverse_mass[continuous] = {m, inverse_mass_of(modes, m).data()};
  }
  wave_numbers.assign(&data[2 * m * m], data.data() + data.size());
}
} // namespace helicity_mhd
