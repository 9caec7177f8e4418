// Two ways in which a flow in a strong applied field ends smooth, steady and wrong.
#include <helicity_mhd/input_checks/input_checks.h>
#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/walls/closed_walls.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
/// The thickness of a wall's cells, in layers times the squared degree: where the flow rate between
/// two plates is wrong by a few percent, and where it is right to 0.1%.
constexpr double thickest_cell = 2, good_cell = 0.4;
/// Cells that grow faster than this from the wall leave the layer's tail unresolved.
constexpr double fastest_growth = 2.5;

/// The cells and the grading with which the cells in a length of @p span start from @p first.
std::pair<unsigned int, double> grading_for(const double span, const double first, unsigned int n)
{
  const auto covered = [&](const double growth) {
    return first * (std::pow(growth, n) - 1) / (growth - 1);
  };
  for (n = std::max(n, 2U); covered(fastest_growth) < span;)
    ++n;
  double growth = 1;
  do
    growth *= 1.001;
  while (covered(growth) < span);
  return {n, std::pow(growth, n - 1)};
}

std::string remedy(const Parameters::Mesh &mesh, const unsigned int axis, const double thickness)
{
  using Geometry = Parameters::Mesh::Geometry;
  const double first = std::ldexp(thickness, static_cast<int>(mesh.refinements));
  if (mesh.geometry == Geometry::box)
  {
    const auto [n, grading] = grading_for(
      (mesh.upper_corner[axis] - mesh.lower_corner[axis]) / 2, first, mesh.cells[axis] / 2);
    return fmt::format("Along {}, set Mesh/Cells to {} and Mesh/Grading to {:.0f}",
                       "xyz"[axis],
                       2 * n,
                       std::ceil(grading));
  }
  // The layers span at most this share of the radius.
  constexpr double outside_the_core = 0.64;
  const auto [n, grading] = grading_for(outside_the_core * mesh.radius, first, mesh.radial_cells);
  if (mesh.geometry == Geometry::ball || mesh.geometry == Geometry::torus ||
      (mesh.geometry == Geometry::cylinder && axis != 2))
    return fmt::format(
      "Set Mesh/Radial cells = {} and Mesh/Radial grading = {:.0f}", n, std::ceil(grading));
  return fmt::format("Make the cells on that wall {:.2g} thick", thickness);
}

/// On an insulating wall the current returns in the layer, whose resistance decides the flow rate.
void report_hartmann_layers(Log &log,
                            const Parameters &parameters,
                            const Scheme &scheme,
                            const BlockVector &state)
{
  const DeRhamComplex &complex = scheme.complex;
  const BoundarySet walls = without(scheme.walls.no_slip, scheme.walls.conducting);
  const double layer_in_unit_field =
    std::sqrt(scheme.viscosity * scheme.resistivity / scheme.coupling);
  if (walls.empty() || layer_in_unit_field == 0 || parameters.flow() != Flow::solved)
    return;

  // By wall: the most layers that a cell holds, the strongest field, and the axis across the wall.
  std::vector<double> found(3 * complex.mesh.shape().boundary_names.size());
  const Vector B = magnetic_field(complex, scheme.harmonic, magnetic_part_of(state));
  boundary_loop(BoundaryFaces(complex, walls, kernels::gauss(1)),
                std::tuple(face(B)),
                std::tuple(),
                [&](const FaceBatch &face, const auto &B) {
                  const Lanes across = dot(face.values(B)[0], face.points[0].normal);
                  double *of_wall = &found[std::size_t{3} * face.boundary];
                  for (std::size_t lane = 0; lane < face.cells.size(); ++lane)
                  {
                    const double inverse_layer = std::abs(across[lane]) / layer_in_unit_field;
                    of_wall[0] = std::max(of_wall[0], face.thickness[lane] * inverse_layer);
                    of_wall[1] = std::max(of_wall[1], inverse_layer);
                  }
                  const Point normal = face.points[0].normal.in_lane(0);
                  for (const unsigned int d : {1, 2})
                    if (std::abs(normal[d]) > std::sqrt(0.5))
                      of_wall[2] = std::max<double>(of_wall[2], d);
                });
  found = max_over_ranks(found, complex.communicator());

  const std::size_t worst =
    *std::max_element(walls.begin(), walls.end(), [&](std::size_t a, std::size_t b) {
      return found[3 * a] < found[3 * b];
    });
  const double squared_degree = complex.degree * complex.degree, layer = 1 / found[3 * worst + 1];
  if (found[3 * worst] > thickest_cell * squared_degree)
    log.print(fmt::format(
      "Warning: the Hartmann layer on the wall {} is {:.2g} thick, and the cells there are {:.0f} "
      "times as thick, so the flow along that wall will be wrong. {}.",
      name_of(worst, complex.mesh.shape()),
      layer,
      found[3 * worst],
      remedy(parameters.mesh,
             static_cast<unsigned int>(found[3 * worst + 2]),
             good_cell * squared_degree * layer)));
}

/// A field such as (0, 0, f(x)) is usual in codes that neglect the induced field. Its curl is a
/// current far above the induced one.
void report_current_through_walls(Log &log, const Scheme &scheme)
{
  const Vector outside = scheme.is_quasi_static() || !scheme.walls.vacuum.empty()
                           ? outside_current(scheme, 0)
                           : Vector();
  if (outside.size() == 0)
    return;
  const Subspace &interior = scheme.projection.interior;
  const CurrentMass mass(scheme.complex, scheme.walls);
  if (CurlFreeFields(interior.solvers, mass).is_crossed_by(interior.part(outside)))
    log.print(
      "Warning: Walls/Outside field has a curl along the walls, and so drives a current "
      "through them. Unless you mean electrodes, give a field without curl: one that varies "
      "along a duct also has a component along it.");
}
} // namespace

void report_applied_field(Log &log,
                          const Parameters &parameters,
                          const Scheme &scheme,
                          const BlockVector &state)
{
  report_hartmann_layers(log, parameters, scheme, state);
  report_current_through_walls(log, scheme);
}
} // namespace helicity_mhd
