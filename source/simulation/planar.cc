#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/simulation/planar.h>

namespace helicity_mhd
{
namespace
{
/// Mesh/Refinements splits a single layer of cells too. Up to this ratio of width to thickness, the
/// five default halvings of a step can follow the modes across it, so they are solved for.
constexpr double flattest_solved_cell = 32;
/// The sides of a cube differ by less than this share, even far from the origin.
constexpr double same_length = 1e-9;

bool is_one_layer(const Parameters::Mesh &parameters,
                  const Mesh &mesh,
                  const unsigned int d,
                  const bool is_steady)
{
  const Shape &shape = mesh.shape();
  const auto spans_the_period = [&](const auto &cell) {
    return shape.coarse.vertices[cell[7]][d] - shape.coarse.vertices[cell[0]][d] == shape.period[d];
  };
  if (shape.starting_level > parameters.refinements ||
      !std::all_of(shape.coarse.cells.begin(), shape.coarse.cells.end(), spans_the_period))
    return false;
  // Newton's method never leaves the planar states.
  return parameters.refinements == 0 || is_steady ||
         flattest_solved_cell * derivative_factors(mesh, Directions().set(d))[d] < 1;
}
} // namespace

Directions planar_directions(const Parameters &parameters, const Mesh &mesh)
{
  // A case is not made of formulas.
  if (!parameters.plugin<SchemePlugin>(parameters.discretization.scheme).can_be_planar() ||
      parameters.mesh.warp != 0 || parameters.verification.manufactured_solution != "none")
    return {};

  Directions planar;
  for (unsigned int d = 0; d < 3; ++d)
    planar[d] =
      parameters.mesh.periodic[d] &&
      is_one_layer(parameters.mesh, mesh, d, parameters.is_steady()) &&
      std::none_of(parameters.plugins.begin(),
                   parameters.plugins.end(),
                   [&](const auto &plugin) { return plugin->varies_along(parameters, d); }) &&
      std::none_of(parameters.formulas.begin(), parameters.formulas.end(), [d](const auto &entry) {
        return entry.first != FormulaUse::for_output && entry.second.may_vary_along(d);
      });
  return planar;
}

Point derivative_factors(const Mesh &mesh, const Directions planar)
{
  using namespace coordinates;
  Point factors{{1, 1, 1}};
  for (std::size_t c = 0; c < mesh.cells().size() && planar.any(); ++c)
  {
    const OwnedCell &cell = mesh.cells()[c];
    Point sides;
    double width = 0;
    for (unsigned int d = 0; d < 3; ++d)
    {
      Point end{};
      end[d] = 1;
      sides[d] = norm(mesh.position(cell, end) - mesh.position(cell, {}));
      if (!planar[d] || planar.all())
        width = std::max(width, sides[d]);
    }
    for (unsigned int d = 0; d < 3; ++d)
      if (planar[d] && sides[d] < (1 - same_length) * width)
        factors[d] = std::min(factors[d], sides[d] / width);
  }
  return sum_over_ranks(factors, mesh.communicator(), MPI_MIN);
}

void flatten(Scheme &scheme, BlockVector &state, const bool with_harmonic)
{
  for (unsigned int b = 0; b < state.n_blocks(); ++b)
    take_planar_mean(state.block(b), scheme.planar);
  if (HarmonicField &harmonic = scheme.harmonic;
      with_harmonic && scheme.planar.any() && harmonic.potential.size() > 0)
  {
    take_planar_mean(harmonic.potential, scheme.planar);
    harmonic = scheme.projection.harmonic_field(harmonic.fluxes, harmonic.potential);
  }
}

void convert_derivatives(Scheme &scheme, BlockVector &state, const Directions then)
{
  const DeRhamComplex &complex = scheme.complex;
  const Point factors = derivative_factors(complex.mesh, then);
  if (factors == complex.geometry.derivative_factors || !scheme.guarantees().div_b)
    return;

  MagneticProjection &projection = scheme.projection;
  Vector &A = magnetic_part_of(state), B = complex.faces.make_vector(), load = zero_like(B);
  const std::vector<double> circulations = projection.circulations(A);
  combine(A, 1, scheme.harmonic.potential);
  operators::curl(
    DeRhamComplex(complex.mesh, complex.degree, complex.free_boundaries, factors), B, A);
  combine(B, 1, projection.harmonic_field(scheme.harmonic.fluxes, A = 0).field);

  operators::face_mass(complex, load, B);
  const bool crosses_walls = projection.interior.on_walls(B).l2_norm() > 0;
  scheme.harmonic = projection.project(load, A, crosses_walls ? B : Vector());
  projection.set_circulations(A, circulations);
  if (!scheme.is_flow_given())
    scheme.solvers.remove_gradient(velocity_of(state));
}
} // namespace helicity_mhd
