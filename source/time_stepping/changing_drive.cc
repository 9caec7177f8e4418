#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/time_stepping/changing_drive.h>

namespace helicity_mhd
{
namespace
{
/// Each step is looked at, until the steps are a smaller share of the time than this.
constexpr double finest_share_of_time = 1e-3;
/// A change of the drive counts from this share of the steady tolerance, since a flow may amplify
/// it.
constexpr double share_of_tolerance = 0.1;
/// A drive that dies away is measured against this share of its peak.
constexpr double share_of_peak = 1e-3;

/// One point in each cell, or in each face on a wall, where no symmetry makes a formula vanish.
std::vector<Point> sample_points(const Scheme &scheme, const FormulaUse use)
{
  const Mesh &mesh = scheme.complex.mesh;
  const Point inside{{1 / std::sqrt(7.), 1 / std::sqrt(3.), 1 / std::sqrt(2.)}};
  std::vector<Point> points;
  for (const OwnedCell &cell : mesh.cells())
  {
    if (use != FormulaUse::on_walls)
      points.push_back(mesh.position(cell, inside));
    for (unsigned int face = 0; face < 6 && use == FormulaUse::on_walls; ++face)
      if (scheme.walls.closed.count(cell.boundary[face]) > 0)
      {
        Point on_face = inside;
        on_face[face / 2] = face % 2;
        points.push_back(mesh.position(cell, on_face));
      }
  }
  return points;
}

double last_change(const Formula &formula,
                   const std::vector<Point> &points,
                   const std::vector<double> &times,
                   const double tolerance,
                   MPI_Comm communicator)
{
  // By time and component: the largest distance from the last value, and then that value's size.
  std::vector<double> largest(3 * times.size() + 3);
  double *last_size = &largest[3 * times.size()];
  for (const Point &x : points)
    try
    {
      const Point last = formula.vector_value(x, times.back());
      for (std::size_t k = 0; k < times.size(); ++k)
      {
        const Point value = formula.vector_value(x, times[k]);
        for (std::size_t c = 0; c < 3; ++c)
        {
          largest[3 * k + c] = std::max(largest[3 * k + c], std::abs(value[c] - last[c]));
          last_size[c] = std::max(last_size[c], std::abs(last[c]));
        }
      }
    }
    catch (const InputError &)
    {
      // The run itself never evaluates a formula here, so it need not be finite.
    }
  largest = max_over_ranks(largest, communicator);
  last_size = &largest[3 * times.size()];

  double time = 0;
  for (std::size_t c = 0; c < 3; ++c)
  {
    double size = last_size[c];
    for (std::size_t k = 0; k < times.size(); ++k)
      size = std::max(size, share_of_peak * largest[3 * k + c]);
    for (std::size_t k = 0; k + 1 < times.size(); ++k)
      if (largest[3 * k + c] > share_of_tolerance * tolerance * size)
        time = std::max(time, times[k + 1]);
  }
  return time;
}
} // namespace

double last_change_of_drive(const Scheme &scheme, const Parameters::TimeStepping &stepping)
{
  if (scheme.problem.is_stirred)
    return stepping.end_time;

  std::vector<double> times{stepping.step_size / 2};
  while (times.back() < stepping.end_time)
    times.push_back(times.back() +
                    std::max(stepping.step_size, finest_share_of_time * times.back()));
  times.back() = stepping.end_time;

  double time = 0;
  for (const auto &[use, formula] : scheme.problem.formulas)
    if (formula.depends_on_time() &&
        (use == FormulaUse::in_the_equations || use == FormulaUse::on_walls ||
         (use == FormulaUse::at_the_start && scheme.is_flow_given())))
      time = std::max(time,
                      last_change(formula,
                                  sample_points(scheme, use),
                                  times,
                                  stepping.steady_tolerance,
                                  scheme.complex.communicator()));
  return time;
}
} // namespace helicity_mhd
