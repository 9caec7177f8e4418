#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/de_rham/point_evaluator.h>
#include <helicity_mhd/input_checks/input_checks.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/walls/wall_data.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
/// A manufactured flow, of size 1, may vanish on the walls up to this round-off.
constexpr double manufactured_round_off = 1e-12;
/// A normal velocity below this share of the walls' speed is not a flow through them.
constexpr double negligible_share = 1e-8;
/// Each time between the ends of the run is checked on at least so many of a rank's cells.
constexpr std::size_t fewest_cells = 16;

/// The largest root mean squares on each of the @p boundaries, and when the normal part's is.
std::vector<std::pair<WallTrace, double>> largest_traces(const Scheme &scheme,
                                                         const BoundarySet &boundaries,
                                                         const WallShape &shape,
                                                         const Case::VectorFunction &function,
                                                         const double time,
                                                         const double duration)
{
  std::vector<std::pair<WallTrace, double>> largest(
    scheme.complex.mesh.shape().boundary_names.size());
  if (!function || boundaries.empty())
    return largest;
  const BoundaryFaces faces(
    scheme.complex, boundaries, kernels::gauss(static_cast<int>(scheme.complex.degree) + 1));
  for (std::size_t k = 0; k <= (scheme.problem.walls_depend_on_time ? n_checked_times : 0); ++k)
  {
    const double t = time + duration * static_cast<double>(k) / n_checked_times;
    const std::vector<WallTrace> traces =
      measure_traces(faces, shape, [&](const Point &x) { return function(x, t); });
    for (const unsigned int id : boundaries)
    {
      auto &[trace, when] = largest[id];
      when = traces[id].normal > trace.normal ? t : when;
      trace = {std::max(trace.normal, traces[id].normal),
               std::max(trace.tangential, traces[id].tangential)};
    }
  }
  return largest;
}

void check_wall_formulas(const Scheme &scheme, const double time, const double duration)
{
  const Walls &walls = scheme.walls;
  if (walls.moving.empty() && walls.pseudo_vacuum.empty())
    return;
  const Mesh &mesh = scheme.complex.mesh;
  const WallShape shape(mesh, walls.closed);
  // Any outside field will do, but evaluating it finds values that are not finite.
  largest_traces(scheme, walls.pseudo_vacuum, shape, scheme.problem.outside_field, time, duration);
  const auto of_velocity =
    largest_traces(scheme, walls.moving, shape, scheme.problem.wall_velocity, time, duration);
  const double round_off = scheme.problem.has_electric_source ? manufactured_round_off : 0;
  double speed = 0;
  for (const unsigned int id : walls.moving)
    speed = std::max(speed, of_velocity[id].first.tangential);
  for (const unsigned int id : walls.moving)
    if (const auto &[trace, when] = of_velocity[id];
        trace.crosses(shape.normal_error(id), negligible_share * speed + round_off))
      throw InputError(
        fmt::format("Walls/Velocity goes through the wall {}: at t = {:g} its normal part has a "
                    "root mean square of {:.3g}. A wall can only slide along itself.",
                    text::quote(name_of(id, mesh.shape())),
                    when,
                    trace.normal));
}
} // namespace

void check_formulas(const Parameters &parameters, const Scheme &scheme, const double time)
{
  const DeRhamComplex &complex = scheme.complex;
  const double duration = std::max(0., parameters.time_stepping.end_time - time);
  check_wall_formulas(scheme, time, duration);

  const std::size_t n_cells = complex.geometry.n_cells,
                    sparse = std::clamp<std::size_t>(n_cells / fewest_cells, 1, n_checked_times);
  PointEvaluator points(complex.geometry, load_quadrature(complex));
  on_all_ranks(complex.communicator(), [&] {
    for (const auto &[use, formula] : parameters.formulas)
    {
      const bool is_needed = use == FormulaUse::at_the_start
                               ? scheme.is_flow_given() && formula.depends_on_time()
                               : use != FormulaUse::on_walls;
      if (!is_needed || formula.is_zero())
        continue;
      for (std::size_t k = 0; k <= (formula.depends_on_time() ? n_checked_times : 0); ++k)
      {
        const double t = time + duration * static_cast<double>(k) / n_checked_times;
        // All points at both ends of the run; between them, many times with a few cells each.
        const std::size_t stride = k % n_checked_times == 0 ? 1 : sparse;
        for (std::size_t cell = k % stride; cell < n_cells; cell += stride)
          if (use == FormulaUse::at_cell_centres)
            formula.vector_value(
              complex.mesh.position(complex.mesh.cells()[cell], {{0.5, 0.5, 0.5}}), t);
          else
          {
            points.reinit(cell);
            for (unsigned int q = 0; q < points.n_points; ++q)
              formula.vector_value(points.position(q), t);
          }
      }
    }
  });
}
} // namespace helicity_mhd
