#include "meshes.h"

#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/box/box_inverse.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/operators/prolongation.h>
#include <helicity_mhd/schemes/relative_change.h>
#include <helicity_mhd/solvers/fixed_point.h>
#include <helicity_mhd/solvers/magnetic_projection.h>
#include <helicity_mhd/solvers/velocity_pressure.h>

namespace helicity_mhd::testing
{
namespace
{
std::unique_ptr<Mesh> unit_cube(const unsigned int n)
{
  Parameters::Mesh parameters;
  parameters.cells = {n, n, n};
  return std::make_unique<Mesh>(make_shape(on_mesh(parameters)), MPI_COMM_WORLD);
}

TEST(StiffSolver, CountsGrowByAtMostHalfWhenHFallsFourfold)
{
  for (const auto &[degree, n] : {std::pair(1U, 8U), std::pair(2U, 4U), std::pair(3U, 3U)})
  {
    std::vector<unsigned int> counts;
    for (const unsigned int cells : {n, 4 * n})
    {
      const auto mesh = unit_cube(cells);
      const DeRhamComplex complex(*mesh, degree);
      LinearSolvers solvers(complex, /*may_be_direct=*/false);
      const Vector exact = random_vector(complex.edges, 1);
      Vector rhs = zero_like(exact), x = zero_like(exact);
      // The midpoint rule at a step of 0.1 Re.
      operators::mass_and_curl_curl(complex, 1, 0.05, rhs, exact);
      counts.push_back(solvers.solve_stiff(0.05, x, rhs, {1e-10}));
      EXPECT_LT(relative_distance(x, exact), 1e-6);
    }
    RecordProperty("degree" + std::to_string(degree),
                   std::to_string(counts[0]) + " to " + std::to_string(counts[1]));
    EXPECT_LE(counts[1], 1.5 * counts[0]) << "degree " << degree;
  }
}

TEST(Multigrid, CoarsensAdaptivePeriodicAndCurvedMeshes)
{
  for (const std::string name : {"warped", "torus"})
  {
    Parameters::Mesh parameters = mesh_parameters(name);
    parameters.refinements = name == "torus" ? 2 : 3;
    Mesh mesh(make_shape(on_mesh(parameters)), MPI_COMM_WORLD);
    mesh.adapt(random_changes(mesh, 1, name == "torus" ? 0.2 : 0.02));
    const DeRhamComplex fine(mesh, 1);
    ASSERT_NE(fine.coarser(), nullptr);
    const DeRhamComplex &coarse = *fine.coarser();

    // The spaces are nested, so prolongation commutes with the gradient.
    Vector P = random_vector(coarse.nodes, 1), coarse_gradient = coarse.edges.make_vector();
    Vector fine_P = fine.nodes.make_vector(), gradient = fine.edges.make_vector(),
           prolongated = gradient;
    operators::grad(coarse, coarse_gradient, P);
    Prolongation(fine, Form::node).prolongate_and_add(fine_P, P);
    Prolongation(fine, Form::edge).prolongate_and_add(prolongated, coarse_gradient);
    operators::grad(fine, gradient, fine_P);
    EXPECT_LT(relative_distance(prolongated, gradient), 1e-14) << name;

    // Jacobi would need hundreds of iterations.
    LinearSolvers solvers(fine);
    Vector rhs = zero_like(fine_P), x = rhs, load = zero_like(gradient), y = load;
    operators::laplace(fine, rhs, random_vector(fine.nodes, 2));
    EXPECT_LT(solvers.solve_poisson(x, rhs, {1e-10}), 25) << name;
    operators::mass_and_curl_curl(fine, 1, 10, load, random_vector(fine.edges, 3));
    EXPECT_LT(solvers.solve_stiff(10, y, load, {1e-10}), 50) << name;
  }
}

class Solvers : public ::testing::TestWithParam<std::tuple<const char *, unsigned int>>
{};

TEST_P(Solvers, RecoverKnownSolutions)
{
  const auto [name, degree] = GetParam();
  const auto mesh = make_mesh(name, 2);
  const DeRhamComplex complex(*mesh, degree);
  LinearSolvers solvers(complex);

  Vector u = random_vector(complex.edges, 1), load = zero_like(u), gradient = zero_like(u);
  operators::mass(complex, load, u);
  EXPECT_LT(relative_distance(solvers.project(load), u), 1e-13);

  solvers.remove_gradient(u);
  operators::grad(complex, gradient, random_vector(complex.nodes, 2));
  for (const double tau : {0., 1e-3, 1e3})
  {
    VelocityPressureSolver block(solvers, {});
    operators::mass(complex, load, gradient);
    operators::mass_and_curl_curl(complex, 1, tau, block.residual.block(0), u);
    block.residual.block(0) += load;
    block.solve_by_minres(tau, 1e-12);
    EXPECT_LT(relative_distance(block.correction.block(0), u), 1e-6) << tau;
  }

  // The projection of any face field is divergence-free, and what it leaves out is orthogonal
  // to it. One that already is divergence-free, net flux included, comes back unchanged.
  MagneticProjection projection(solvers);
  const auto project = [&](const Vector &B) {
    Vector face_load = zero_like(B), A = zero_like(u);
    operators::face_mass(complex, face_load, B);
    const HarmonicField harmonic = projection.project(face_load, A);
    return magnetic_field(complex, harmonic, A);
  };
  const HarmonicField flux =
    projection.harmonic_field(std::vector<double>(mesh->flux_loops().size(), 0.7), zero_like(u));
  const Vector solenoidal = magnetic_field(complex, flux, u), any = random_vector(complex.faces, 3);
  EXPECT_LT(relative_distance(project(solenoidal), solenoidal), 1e-10);
  EXPECT_LT(operators::divergence_norm(complex, project(any)),
            1e-13 * operators::divergence_norm(complex, any));
  const std::string mesh_name = name;
  EXPECT_EQ(mesh->flux_loops().size(),
            mesh->shape().is_fully_periodic()                   ? 3
            : mesh_name == "slab"                               ? 2
            : mesh_name == "torus" || mesh_name == "tetrahedra" ? 1
                                                                : 0);
}

INSTANTIATE_TEST_SUITE_P(AllMeshes,
                         Solvers,
                         ::testing::Combine(all_meshes, ::testing::Values(1U, 2U)),
                         name_of_case);

/// Each direction is periodic, or has each end open or closed; some are graded or one cell thick.
TEST(BoxInverse, AgreesWithTheGeneralSolversOnRandomBoxes)
{
  std::mt19937 random(17);
  for (unsigned int draw = 0; draw < 24; ++draw)
  {
    SCOPED_TRACE("draw " + std::to_string(draw));
    const unsigned int degree = 1 + draw % 4;
    const double unit = std::pow(1e6, static_cast<int>(draw % 3) - 1);
    Parameters::Mesh parameters;
    for (unsigned int d = 0; d < 3; ++d)
    {
      parameters.periodic[d] = random() % 3 == 0;
      parameters.cells[d] = (parameters.periodic[d] ? 1 : 2) + random() % (degree == 1 ? 11 : 4);
      parameters.grading[d] = parameters.cells[d] > 2 && random() % 2 == 0 ? 3 : 1;
      parameters.upper_corner[d] = unit * static_cast<double>(1 + random() % 3);
    }
    parameters.refinements = draw % 8 == 1;
    const Mesh mesh(make_shape(on_mesh(parameters)), MPI_COMM_WORLD);
    BoundarySet closed;
    for (const unsigned int id : mesh.shape().all_boundaries())
      if (random() % 2 == 0)
        closed.insert(id);
    const DeRhamComplex complex(mesh, degree, closed);
    LinearSolvers direct(complex), general(complex, /*may_be_direct=*/false);
    ASSERT_NE(direct.box, nullptr);

    const Vector exact = random_vector(complex.edges, draw);
    const double tau = 0.01 * unit * unit;
    for (const double beta : {0., tau})
    {
      Vector load = zero_like(exact), x = zero_like(exact);
      operators::mass_and_curl_curl(complex, 1, beta, load, exact);
      const double share = direct.box->add_edge_solution(1, beta, x, load);
      EXPECT_LT(relative_distance(x, exact), 1e-3);
      EXPECT_NEAR(dealii::Utilities::MPI::sum(share, MPI_COMM_WORLD) / dot(exact, load), 1, 1e-4);
    }

    VelocityPressureSolver block(general, {});
    operators::mass(complex, block.momentum(), exact);
    operators::weak_divergence(complex, block.constraint(), random_vector(complex.edges, 99));
    block.solve_by_minres(tau, 1e-9);
    BlockVector found = zero_like(block.residual);
    direct.box->solve_block(tau, found, block.residual);
    EXPECT_LT(relative_distance(found.block(0), block.correction.block(0)), 1e-4);
    EXPECT_TRUE(complex.edges.is_clean(found.block(0)) && complex.nodes.is_clean(found.block(1)));
    if (complex.nodes.contains_constants())
      for (BlockVector *solution : {&found, &block.correction})
        complex.nodes.remove_mean(solution->block(1));
    EXPECT_LT(relative_distance(found.block(1), block.correction.block(1)), 1e-4);
    EXPECT_LE(direct.solve_poisson(found.block(1) = 0, block.constraint(), {1e-10}), 3);
  }
}

TEST(BoxInverse, LeavesOtherMeshesAlone)
{
  for (const std::string name : {"warped", "torus", "tetrahedra"})
  {
    const Mesh mesh(make_shape(on_mesh(mesh_parameters(name))), MPI_COMM_WORLD);
    EXPECT_EQ(BoxInverse::make(DeRhamComplex(mesh, 2)), nullptr) << name;
  }
  const auto cube = unit_cube(4);
  cube->adapt(random_changes(*cube, 1, 0.2));
  EXPECT_EQ(BoxInverse::make(DeRhamComplex(*cube, 1)), nullptr);
}

TEST(FixedPointIteration, SolvesWhatPlainIterationCannotAndReportsFailure)
{
  const auto mesh = unit_cube(4);
  const Space space(*mesh, Form::node, 1);
  const Vector exact = random_vector(space, 1);
  Vector x = zero_like(exact);
  double gain = -3;
  NonlinearProblem problem{
    {&x}, {}, {}, [](std::size_t, Vector &result, const Vector &change) { result = change; }};
  problem.sweep = [&](double) {
    const Vector before = x;
    for (unsigned int i = 0; i < x.locally_owned_size(); ++i)
      x.local_element(i) =
        exact.local_element(i) + gain / (1 + i % 3) * (x.local_element(i) - exact.local_element(i));
    return relative_distance(before, x);
  };
  EXPECT_LT(FixedPointIteration({}).solve(problem), 15);
  EXPECT_LT(relative_distance(x, exact), 1e-12);

  // A sweep that runs away is given up early, although the fields grow along with their change.
  unsigned int n_sweeps = 0;
  Yardstick yardstick;
  NonlinearProblem runaway = problem;
  runaway.sweep = [&](double) {
    const double squared_size = std::pow(100., ++n_sweeps);
    return yardstick.measure(squared_size, squared_size);
  };
  EXPECT_THROW(FixedPointIteration({}).solve(runaway), ConvergenceError);
  EXPECT_LT(n_sweeps, 15);

  gain = std::nan("");
  EXPECT_THROW(FixedPointIteration({}).solve(problem), ConvergenceError);
}
} // namespace
} // namespace helicity_mhd::testing
