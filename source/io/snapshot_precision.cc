#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/io/vtu.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace helicity_mhd
{
namespace
{
/// Readers square the values in the file's own type, so only half of float's exponents will do.
constexpr double smallest_single = 1e-18, largest_single = 1e18;

/// In cell widths from the origin. Further out, float misplaces a point by over 1e-4 of its cell.
constexpr double farthest_single = 2'000;

/// Raises @p maxima to this rank's largest coordinate and its largest value of each field. Returns
/// how many of its widths a cell lies from the origin at most.
double survey_own_cells(const Snapshot &snapshot, const double time, std::vector<double> &maxima)
{
  const std::size_t n = snapshot.points_per_cell();
  std::vector<double> coordinates(3 * n), values(snapshot.n_components() * n);
  const auto largest_of = [&](const std::string &name, const double *data, std::size_t n_rows) {
    double largest = 0;
    for (std::size_t i = 0; i < n_rows * n; ++i)
    {
      if (!std::isfinite(data[i]))
        throw std::runtime_error(fmt::format("Cannot write the snapshot of t = {:g}: {} is not "
                                             "finite at x = {:g}, y = {:g}, z = {:g}.",
                                             time,
                                             name,
                                             coordinates[i % n],
                                             coordinates[n + i % n],
                                             coordinates[2 * n + i % n]));
      largest = std::max(largest, std::abs(data[i]));
    }
    return largest;
  };

  double widths_from_origin = 0;
  for (std::size_t cell = 0; cell < snapshot.n_cells; ++cell)
  {
    snapshot.sample_cell(cell, coordinates.data(), values.data());
    for (unsigned int d = 0; d < 3; ++d)
    {
      const double *const row = &coordinates[d * n];
      const double largest = largest_of("a coordinate", row, 1);
      const auto [lower, upper] = std::minmax_element(row, row + n);
      maxima[0] = std::max(maxima[0], largest);
      widths_from_origin = std::max(widths_from_origin, largest / (*upper - *lower));
    }

    const double *rows = values.data();
    for (std::size_t f = 0; f < snapshot.fields.size(); ++f)
    {
      const auto &[name, n_components] = snapshot.fields[f];
      maxima[1 + f] = std::max(maxima[1 + f], largest_of(name, rows, n_components));
      rows += n_components * n;
    }
  }
  return widths_from_origin;
}
} // namespace

std::vector<PointArray>
choose_precision(const MPI_Comm communicator, const Snapshot &snapshot, const double time)
{
  std::vector<PointArray> arrays{PointArray{{"Points", 3}}};
  for (const Snapshot::Field &field : snapshot.fields)
    arrays.push_back({field});

  std::vector<double> maxima(arrays.size());
  double widths_from_origin = 0;
  on_all_ranks(communicator,
               [&] { widths_from_origin = survey_own_cells(snapshot, time, maxima); });
  MPI_Allreduce(MPI_IN_PLACE, maxima.data(), maxima.size(), MPI_DOUBLE, MPI_MAX, communicator);
  MPI_Allreduce(MPI_IN_PLACE, &widths_from_origin, 1, MPI_DOUBLE, MPI_MAX, communicator);

  for (std::size_t a = 0; a < arrays.size(); ++a)
    arrays[a].is_single =
      maxima[a] == 0 || (maxima[a] >= smallest_single && maxima[a] <= largest_single);
  if (widths_from_origin > farthest_single)
    arrays[0].is_single = false;
  return arrays;
}
} // namespace helicity_mhd
