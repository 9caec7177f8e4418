#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/conservative/initial_field.h>
#include <helicity_mhd/field_files/measured_field.h>
#include <helicity_mhd/input_checks/input_checks.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/term.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
/// A part of a field that a wall does not admit is worth a warning above this share of the field.
constexpr double misfit_share = 1e-2;
/// A projection may change a field by so many times the mesh's share, and by what the quadrature
/// cannot tell.
constexpr double mesh_margin = 1.5, quadrature_error = 1e-4;
/// A projection keeps less than this of the energy of a gradient.
constexpr double remnant = 1e-20;
/// Double precision holds at most four digits of a variation below this share.
constexpr double weakest_variation = 1e-12;

/// The squared norm of the best fit that the elements allow, with no walls and any divergence. It
/// sees a jump between cells, which their own polynomials do not.
double squared_best_fit(const DeRhamComplex &complex,
                        const Form form,
                        const Case::VectorFunction &function)
{
  const Space space(complex.mesh, form, complex.degree, complex.mesh.shape().all_boundaries());
  const Vector load = space.assemble(SampledField(complex, form, function).loads);
  // The norm is right to the square of this, which is round-off.
  constexpr double reduction = 1e-7;
  return dot(solve_mass(complex, load, reduction), load);
}

struct GivenField
{
  const char *name;
  const SampledField &samples;
  const Case::VectorFunction &function;
  /// The squared norm of its projection.
  double kept;
  const char *on_walls;
  /// Its load times the projection, which equals that unless a wall's flux was held fixed.
  double overlap = kept;
};

/// Names the open walls that cut off a part of the field, and the parameters that would keep it.
std::string advice_on_walls(const Scheme &scheme, const GivenField &field, const double size)
{
  const DeRhamComplex &complex = scheme.complex;
  const BoundarySet open = without(complex.mesh.shape().all_boundaries(), scheme.walls.closed);
  const WallShape shape(complex.mesh, open);
  const std::vector<WallTrace> traces =
    measure_traces(BoundaryFaces(complex, open, load_quadrature(complex)),
                   shape,
                   [&](const Point &x) { return field.function(x, 0); });

  std::vector<std::string> names;
  const bool is_flow = &field.function == &scheme.problem.initial_velocity;
  for (const unsigned int id : open)
    if (is_flow ? traces[id].tangential > misfit_share * size
                : traces[id].crosses(shape.normal_error(id), misfit_share * size))
      if (const std::string name = name_of(id, complex.mesh.shape());
          std::count(names.begin(), names.end(), name) == 0)
        names.push_back(name);
  if (names.empty())
    return "";
  return fmt::format(is_flow ? " Open walls allow no flow along them; Walls/Slip = {0} would."
                             : " Open walls admit no field across them; Walls/Slip = {0} would, or "
                               "the same in Walls/No-slip, which ties the lines.",
                     text::join(names, ", "));
}

/// Returns whether anything is left of it.
bool report_projection(Log &log, const Scheme &scheme, const GivenField &field)
{
  const DeRhamComplex &complex = scheme.complex;
  const auto [given, detail] = sum_over_ranks(
    std::array{field.samples.squared_norm, field.samples.squared_detail}, complex.communicator());
  if (given == 0)
    return false;

  const auto loss = [given = given](const double kept) {
    return std::sqrt(std::max(0., 1 - kept / given));
  };
  const double change = loss(2 * field.overlap - field.kept);
  double expected = std::sqrt(detail / given);
  const auto is_explained = [&] { return change <= mesh_margin * expected + quadrature_error; };
  if (!is_explained())
    expected =
      std::max(expected, loss(squared_best_fit(complex, field.samples.form, field.function)));

  log.print(fmt::format(
    "Projecting the initial {} changed it by {:.3g}% in L2; the mesh explains about {:.3g}%.",
    field.name,
    100 * change,
    100 * expected));
  if (!is_explained())
    log.print(fmt::format(
      "Warning: the initial {} is not divergence-free, or does not fit the walls ({}). The run "
      "uses its projection.{}",
      field.name,
      field.on_walls,
      advice_on_walls(scheme, field, std::sqrt(given / complex.geometry.total_volume()))));
  return field.kept > remnant * given;
}

struct Extremes
{
  Extremes(const SampledField &samples, MPI_Comm communicator)
  {
    for (unsigned int c = 0; c < 3; ++c)
    {
      const double least = dealii::Utilities::MPI::min(samples.least[c], communicator),
                   greatest = dealii::Utilities::MPI::max(samples.greatest[c], communicator);
      size = std::max({size, greatest, -least});
      variation = std::max(variation, greatest - least);
    }
  }

  double size = 0, variation = 0;
};

void warn_if_too_weak(Log &log, const char *name, const double variation, const double background)
{
  if (variation > 0 && variation < weakest_variation * background)
    log.print(fmt::format(
      "Warning: the initial {} varies by only {:.1e} of the fields beside it, so double precision "
      "holds few or none of its digits. For a linear problem, raise the amplitude to 1e-9 or more.",
      name,
      variation / background));
}

void report_file(Log &log, const char *name, MeasuredField &file, MPI_Comm communicator)
{
  std::string description;
  double share = 0;
  on_all_ranks(communicator, [&] {
    description = file.description();
    share = file.bytes_needed() / file.bytes_in_all();
  });
  const double percent = std::ceil(100 * dealii::Utilities::MPI::max(share, communicator));
  log.print(fmt::format("Read the initial {} from {}.", name, description) +
            (percent < 100 ? fmt::format(" No rank held more than {:.0f}% of it.", percent) : ""));
}

void report_net_flux(Log &log, const WallFlux &flux)
{
  if (flux.total > 0)
    log.print(
      fmt::format("Removed a net flux of {:.3g} {} the domain, which is {:.3g}% of all that "
                  "crosses its conducting walls.",
                  std::abs(flux.removed),
                  flux.removed > 0 ? "out of" : "into",
                  100 * std::abs(flux.removed) / flux.total));
}

/// Takes the potential field of a magnetogram out of @p B_h, which leaves that of the formulas.
void report_magnetogram(Log &log, const Scheme &scheme, const SampledField &formulas, Vector &B_h)
{
  const DeRhamComplex &complex = scheme.complex;
  const WallFlux flux = flux_of_magnetogram(scheme);
  report_net_flux(log, flux);

  Vector potential_field = B_h;
  if (dealii::Utilities::MPI::max(formulas.squared_norm, complex.communicator()) > 0)
  {
    MagneticProjection projection(scheme.solvers, scheme.walls);
    Vector A = complex.edges.make_vector();
    const HarmonicField harmonic = projection.project(zero_like(B_h), A, flux.field);
    potential_field = magnetic_field(complex, harmonic, A);
    scheme.solvers.release_curl_curl();
  }
  combine(B_h, -1, potential_field);
  log.print(fmt::format("The potential field with the file's flux has a magnetic energy of {:.6g}.",
                        scheme.coupling * squared_face_norm(complex, potential_field) / 2));
}

/// Warns if the field along a pseudo-vacuum wall is not the one outside it. @p size is its root
/// mean square in the domain.
void report_outside_field(Log &log,
                          const Scheme &scheme,
                          const double size,
                          const Case::VectorFunction &earlier)
{
  const Case &problem = scheme.problem;
  const BoundarySet walls = scheme.walls.outlets();
  if (walls.empty() || !(problem.initial_magnetic_field || earlier))
    return;
  const DeRhamComplex &complex = scheme.complex;
  const BoundaryFaces faces(complex, walls, load_quadrature(complex));
  const WallShape shape(complex.mesh, walls);
  const auto at = [](const Case::VectorFunction &function, const Point &x) {
    return function ? function(x, 0) : Point{};
  };
  const auto inside = [&](const Point &x) {
    return at(problem.initial_magnetic_field, x) + at(earlier, x);
  };
  const std::vector<WallTrace> of_field = measure_traces(faces, shape, inside),
                               of_jump = measure_traces(faces, shape, [&](const Point &x) {
                                 return inside(x) - at(problem.outside_field, x);
                               });

  std::vector<std::string> names;
  double jump = 0;
  for (const unsigned int id : walls)
  {
    const WallTrace &field = of_field[id];
    const double allowed = misfit_share * std::max({size, field.normal, field.tangential}) +
                           shape.normal_error(id) * field.normal;
    const std::string name = name_of(id, complex.mesh.shape());
    if (of_jump[id].tangential > allowed && std::count(names.begin(), names.end(), name) == 0)
    {
      names.push_back(name);
      jump = std::max(jump, of_jump[id].tangential);
    }
  }
  if (!names.empty())
    log.print(fmt::format(
      "Warning: the initial magnetic field does not fit the pseudo-vacuum walls {}: along them it "
      "differs from Walls/Outside field by {:.3g} (root mean square), so they will expel that "
      "part. "
      "An applied field that runs along such a wall must also be its Walls/Outside field.",
      text::join(names, ", "),
      jump));
}

bool is_driven(const Parameters &parameters, const Scheme &scheme)
{
  const Case &problem = scheme.problem;
  const bool pushes = problem.sources || (!scheme.walls.moving.empty() && problem.wall_velocity);
  const std::vector<std::string> terms = scheme.further_terms();
  return (pushes && !scheme.is_flow_given()) ||
         (!scheme.walls.pseudo_vacuum.empty() && problem.outside_field) ||
         std::any_of(terms.begin(), terms.end(), [&](const std::string &name) {
           return parameters.plugin<TermPlugin>(name).can_drive();
         });
}
} // namespace

void report_initial_data(Log &log,
                         const Parameters &parameters,
                         const Scheme &scheme,
                         const InitialData &data,
                         const BlockVector &state,
                         const Invariants &invariants,
                         const FurtherData &further)
{
  const Case &problem = scheme.problem;
  const Walls &walls = scheme.walls;
  const DeRhamComplex &complex = scheme.complex;
  const bool is_closed = !walls.closed.empty();
  GivenField field{"magnetic field",
                   data.magnetic_field,
                   problem.initial_magnetic_field,
                   2 * invariants.magnetic_energy / scheme.coupling,
                   !walls.vacuum.empty() ? "no net flux into a vacuum, B . n = 0 on open ones"
                   : is_closed           ? "B . n = 0 on open ones"
                                         : "B . n = 0"};
  if (problem.measured_velocity)
    report_file(log, "velocity", *problem.measured_velocity, complex.communicator());
  if (problem.measured_magnetic_field)
    report_file(log, "magnetic field", *problem.measured_magnetic_field, complex.communicator());

  bool has_wall_flux = false;
  if (is_closed)
  {
    Vector B_h = magnetic_field(complex, scheme.harmonic, magnetic_part_of(state));
    has_wall_flux = scheme.projection.interior.on_walls(B_h).l2_norm() > 0;
    if (has_magnetogram(scheme))
    {
      report_magnetogram(log, scheme, data.magnetic_field, B_h);
      field.kept = squared_face_norm(complex, B_h);
    }
    else if (problem.measured_magnetic_field)
      report_net_flux(log, flux_of_field(scheme, data.magnetic_field));
    field.overlap = dot(B_h, complex.faces.assemble(data.magnetic_field.loads));
  }
  const bool has_flow = report_projection(
    log,
    scheme,
    {"velocity",
     data.velocity,
     problem.initial_velocity,
     2 * invariants.kinetic_energy,
     is_closed ? "u . n = 0 on closed ones, u x n = 0 on open ones" : data.velocity_on_walls});
  const bool has_field = report_projection(log, scheme, field) || has_wall_flux;
  report_outside_field(
    log,
    scheme,
    std::sqrt(2 * invariants.magnetic_energy / scheme.coupling / complex.geometry.total_volume()),
    further.outside_field);
  // That was the last use of the files.
  for (const auto &file : {problem.measured_velocity, problem.measured_magnetic_field})
    if (file)
      file->release();

  if (!walls.no_slip.empty() && scheme.viscosity == 0 && !has_wall_flux)
    log.print("Warning: without viscosity the fluid slips along the no-slip walls, and no field "
              "line is tied to them. Set Physics/Fluid Reynolds number, or use Walls/Slip.");

  const Extremes u(data.velocity, scheme.complex.communicator()),
    B(data.magnetic_field, scheme.complex.communicator());
  warn_if_too_weak(log, "velocity", u.variation, u.size + std::sqrt(scheme.coupling) * B.size);
  warn_if_too_weak(log, "magnetic field", B.variation, B.size);

  if (has_field || further.has_field || is_driven(parameters, scheme))
    return;
  if (scheme.is_flow_given())
    log.print("Warning: there is nothing to solve: B starts at zero, and nothing drives it.");
  else if (!has_flow && !further.has_flow)
    log.print(
      "Warning: there is nothing to solve: u and B start at zero, and nothing drives them.");
}
} // namespace helicity_mhd
