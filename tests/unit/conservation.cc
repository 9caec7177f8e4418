// The balance laws and the transfer between meshes, for seeded random fields.
#include "meshes.h"

#include <helicity_mhd/adaptivity/restore_invariants.h>
#include <helicity_mhd/adaptivity/transfer.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/time_stepping/integrator.h>

namespace helicity_mhd::testing
{
namespace
{
struct Setting
{
  Setting(const Mesh &mesh, const Parameters &parameters)
    : complex(mesh, parameters.discretization.degree, Walls(parameters.walls, mesh.shape()).closed)
    , problem(make_case(parameters, 1))
    , solvers(complex)
    , scheme(make_scheme(parameters, problem, solvers))
  {}

  /// Random, yet with helicities that are not small.
  BlockVector random_state()
  {
    BlockVector state = scheme->field_list().make_state();
    Vector load = complex.edges.make_vector();
    const auto add_H = [&](Vector &field, const Vector &A) {
      operators::pairing(complex, load, magnetic_field(complex, {}, A));
      const Vector H = solvers.project(load);
      field.add(field.l2_norm() / H.l2_norm(), H);
    };
    state.block(1) = random_vector(complex.edges, 1);
    add_H(state.block(1), state.block(1));
    scheme->projection.interior.clear_walls(state.block(1));
    state.block(0) = random_vector(complex.edges, 2);
    add_H(state.block(0), state.block(1));
    solvers.remove_gradient(state.block(0));

    const Invariants sizes = scheme->invariants(state);
    state.block(0) /= std::sqrt(sizes.kinetic_energy);
    state.block(1) /= std::sqrt(sizes.magnetic_energy);
    scheme->harmonic = scheme->projection.harmonic_field(
      std::vector<double>(complex.mesh.flux_loops().size(), 0.03), zero_like(load));
    return state;
  }

  const DeRhamComplex complex;
  const Case problem;
  LinearSolvers solvers;
  const std::unique_ptr<Scheme> scheme;
};

void expect_equal(const Balance &actual, const Balance &expected, const bool energy_too = true)
{
  EXPECT_GT(std::abs(expected.magnetic_helicity), 1e-3);
  EXPECT_GT(std::abs(expected.cross_helicity), 1e-3);
  EXPECT_NEAR(actual.magnetic_helicity / expected.magnetic_helicity, 1, 1e-11);
  EXPECT_NEAR(actual.cross_helicity / expected.cross_helicity, 1, 1e-11);
  if (energy_too)
  {
    EXPECT_NEAR(actual.energy / expected.energy, 1, 1e-11);
  }
}

class Conservation : public ::testing::TestWithParam<std::tuple<const char *, unsigned int>>
{
protected:
  void SetUp() override { parameters.discretization.degree = std::get<1>(GetParam()); }

  void adapt(const std::vector<Mesh::Change> &changes)
  {
    CellState cells(*setting->scheme, state);
    setting.reset();
    cells.carry(*mesh, changes, parameters.discretization.degree);
    setting = std::make_unique<Setting>(*mesh, parameters);
    state = cells.make_conforming(*setting->scheme);
  }

  void start(const unsigned int n_rounds)
  {
    setting.reset();
    mesh = make_mesh(std::get<0>(GetParam()), n_rounds);
    setting = std::make_unique<Setting>(*mesh, parameters);
    state = setting->random_state();
  }

  Balance balance() const { return setting->scheme->invariants(state).balance(); }

  Parameters parameters;
  std::unique_ptr<Mesh> mesh;
  std::unique_ptr<Setting> setting;
  BlockVector state;
};

TEST_P(Conservation, RandomFieldsObeyTheBalanceLaws)
{
  const unsigned int degree = parameters.discretization.degree;
  parameters.physics = {300, 500, 0.7, Formula("sin(5*y + t); x*z; cos(3*x)", 3)};
  if (degree == 2)
    parameters.time_stepping.integrator = Parameters::TimeStepping::Integrator::gauss4;
  if (degree % 2 == 0)
    parameters.solver.velocity_pressure_solver = Parameters::Solver::VelocityPressure::schur;
  start(1);

  const Vector before = state.block(0);
  Balance expected = balance();
  const double energy = expected.energy, dt = 0.3 / setting->scheme->crossing_rate(state);
  Integrator integrator(*setting->scheme, parameters);
  for (unsigned int step = 0; step < 2; ++step)
    integrator.step(state, step * dt, dt, expected);
  expect_equal(balance(), expected);
  EXPECT_GT(std::abs(expected.energy / energy - 1), 1e-5);
  EXPECT_GT(relative_distance(before, state.block(0)), 1e-3);

  // The paper's way to the helicity: a potential from B alone, by the curl-curl solve.
  const DeRhamComplex &complex = setting->complex;
  const HarmonicField &harmonic = setting->scheme->harmonic;
  Vector load = complex.faces.make_vector(), A = complex.edges.make_vector(), paired = A;
  Vector B = magnetic_field(complex, {}, state.block(1));
  operators::face_mass(complex, load, B);
  setting->solvers.solve_curl_curl(A, load, 1e-14, setting->solvers.face_load_norm(load));
  setting->scheme->projection.set_circulations(
    A, setting->scheme->projection.circulations(state.block(1)));
  combine(B, 2, harmonic.field);
  operators::pairing(complex, paired, B);
  EXPECT_NEAR(dot(A, paired) / expected.magnetic_helicity, 1, 1e-10);
}

TEST_P(Conservation, EachEquationHasAResidualThatOnlyASolvedStageMeets)
{
  for (const bool is_closed : {false, true})
  {
    parameters.physics.fluid_reynolds_number = 300;
    parameters.physics.magnetic_reynolds_number = 500;
    if (is_closed && mesh->shape().is_fully_periodic())
      break;
    if (is_closed)
      parameters.walls.slip = {"all"};
    start(0);
    Scheme &scheme = *setting->scheme;
    Integrator integrator(scheme, parameters);
    Balance unused;
    integrator.step(state, 0, 0.3 / scheme.crossing_rate(state), unused);

    const Stage &solved = *integrator.last_stage();
    BlockVector met = scheme.field_list().make_unknowns(), unmet = met;
    scheme.residual(solved, met);
    for (const NamedField &field : scheme.field_list().unknowns())
    {
      // The constraint is the equation of P, but only du/dt is in it.
      const std::string changed = field.name == "P" ? "u" : field.name;
      Stage wrong = solved;
      Vector &unknown = wrong.unknowns.block(changed);
      const Vector noise = random_vector(unknown.space(), 3);
      combine(unknown, unknown.l2_norm() / noise.l2_norm(), noise);
      scheme.residual(wrong, unmet);
      EXPECT_LT(met.block(field.name).l2_norm(), 1e-9 * unmet.block(field.name).l2_norm())
        << field.name;
    }
  }
}

TEST_P(Conservation, AdaptationKeepsCoarseFieldsAndRestoresOthers)
{
  start(0);
  const Balance original = balance();
  const auto norm_of_B = [&] { return setting->scheme->invariants(state).magnetic_energy; };
  const double magnetic_energy = norm_of_B(),
               fraction = 4 / static_cast<double>(mesh->n_global_cells());

  // A field of the starting mesh, with a new gradient in A each time, and no correction.
  for (unsigned int round = 0; round < 4; ++round)
  {
    Vector gradient = zero_like(state.block(1));
    operators::grad(setting->complex, gradient, random_vector(setting->complex.nodes, round));
    state.block(1).add(0.1, gradient);
    adapt(random_changes(
      *mesh, round, round < 3 ? fraction / (1 + 4 * round) : 0, round < 3 ? 0.5 : 1));
    // u is projected anew on each mesh, which only pure refinement hides from B.
    if (round == 0)
      expect_equal(balance(), original, false);
    EXPECT_NEAR(balance().magnetic_helicity / original.magnetic_helicity, 1, 1e-10);
  }
  for (unsigned int round = 0; round < 2; ++round)
    adapt(random_changes(*mesh, 0, 0, 1));
  EXPECT_NEAR(norm_of_B() / magnetic_energy, 1, 1e-10);

  // A field of a finer mesh loses something in coarsening, and gets it back.
  start(2);
  const Balance target = balance();
  const RestorationTarget stored(*setting->scheme, state);
  adapt(random_changes(*mesh, 3, fraction / 10, 0.6));
  const Restoration result = restore_invariants(*setting->scheme, state, stored);
  EXPECT_TRUE(result.restored_energy);
  expect_equal(balance(), target);
  EXPECT_LT(setting->scheme->invariants(state).div_u, 1e-10);
}

INSTANTIATE_TEST_SUITE_P(AllMeshes,
                         Conservation,
                         ::testing::Combine(all_meshes, ::testing::Values(1U, 2U)),
                         name_of_case);
INSTANTIATE_TEST_SUITE_P(HighDegrees,
                         Conservation,
                         ::testing::Combine(::testing::Values("periodic", "ball"),
                                            ::testing::Values(3U, 4U)),
                         name_of_case);
} // namespace
} // namespace helicity_mhd::testing
