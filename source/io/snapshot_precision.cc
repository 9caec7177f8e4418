#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/io/snapshot.h>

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

/// Maxima over the cells.
struct Survey
{
  double coordinate = 0;
  double widths_from_origin = 0;
  std::vector<double> fields;
};

Survey survey_own_cells(const Snapshot &snapshot, const double time)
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

  Survey survey{0, 0, std::vector<double>(snapshot.fields.size())};
  for (std::size_t cell = 0; cell < snapshot.n_cells; ++cell)
  {
    snapshot.sample_cell(cell, coordinates.data(), values.data());
    for (unsigned int d = 0; d < 3; ++d)
    {
      const double *const row = &coordinates[d * n];
      const double largest = largest_of("a coordinate", row, 1);
      const auto [lower, upper] = std::minmax_element(row, row + n);
      survey.coordinate = std::max(survey.coordinate, largest);
      survey.widths_from_origin = std::max(survey.widths_from_origin, largest / (*upper - *lower));
    }

    const double *rows = values.data();
    for (std::size_t f = 0; f < snapshot.fields.size(); ++f)
    {
      const auto &[name, n_components] = snapshot.fields[f];
      survey.fields[f] = std::max(survey.fields[f], largest_of(name, rows, n_components));
      rows += n_components * n;
    }
  }
  return survey;
}

Precision precision_for(const double largest)
{
  const bool fits = largest == 0 || (largest >= smallest_single && largest <= largest_single);
  return fits ? Precision::float32 : Precision::float64;
}
} // namespace

SnapshotPrecision
choose_precision(const MPI_Comm communicator, const Snapshot &snapshot, const double time)
{
  Survey survey;
  on_all_ranks(communicator, [&] { survey = survey_own_cells(snapshot, time); });
  const auto maximize = [&](double *numbers, const std::size_t count) {
    MPI_Allreduce(MPI_IN_PLACE, numbers, count, MPI_DOUBLE, MPI_MAX, communicator);
  };
  maximize(&survey.coordinate, 1);
  maximize(&survey.widths_from_origin, 1);
  maximize(survey.fields.data(), survey.fields.size());

  const bool is_far = survey.widths_from_origin > farthest_single;
  SnapshotPrecision precision{is_far ? Precision::float64 : precision_for(survey.coordinate), {}};
  for (const double largest : survey.fields)
    precision.fields.push_back(precision_for(largest));
  return precision;
}
} // namespace helicity_mhd
