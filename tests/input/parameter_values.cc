#include "reading.h"

namespace helicity_mhd::reading
{
namespace
{
/// A file with one "set" line for each assignment.
std::string file_of(const std::vector<std::string> &assignments)
{
  std::string text;
  for (const std::string &assignment : assignments)
    text += "set " + assignment + "\n";
  return text;
}

Parameters parameters_of(const std::vector<std::string> &assignments)
{
  return read(file_of(assignments)).parameters;
}
} // namespace

TEST(ParameterValues, ReachTheirFields)
{
  const Parameters p = parameters_of({"Physics/Magnetic Reynolds number = 2*a",
                                      "Physics/Body force = 0; b*t; 0",
                                      "Constants = a = max(1, 3), b=a^2",
                                      "Mesh/Cells = a, 2^4, 1e2",
                                      "Mesh/Lower corner = -1; -2; -3",
                                      "Mesh/Periodic directions = Z x",
                                      "Mesh/Adaptivity/Maximum cells = 2e9",
                                      "Mesh/Adaptivity/Restore invariants = No",
                                      "Initial conditions/Vector potential = 0; 0; x",
                                      "Time stepping/End time = 0",
                                      "Verification/Exact total pressure = 0",
                                      "Diagnostics/Arnold bound = TRUE",
                                      "Diagnostics/Helicity regions = left: a - x; Top_2: z;",
                                      "Output/Time between snapshots = inf"});
  EXPECT_EQ(p.physics.magnetic_reynolds_number, 6);
  EXPECT_EQ(p.physics.fluid_reynolds_number, Parameters::infinity);
  EXPECT_EQ(p.physics.body_force.vector_value({}, 2)[1], 18);
  EXPECT_EQ(p.mesh.cells, (std::array<unsigned int, 3>{{3, 16, 100}}));
  EXPECT_EQ(p.mesh.lower_corner, (std::array<double, 3>{{-1, -2, -3}}));
  EXPECT_EQ(p.mesh.periodic, (std::array<bool, 3>{{true, false, true}}));
  EXPECT_EQ(p.mesh.adaptivity.maximum_cells, 2'000'000'000u);
  EXPECT_FALSE(p.mesh.adaptivity.restore_invariants);
  EXPECT_EQ(p.initial_conditions.vector_potential.vector_value({{4, 0, 0}})[2], 4);
  EXPECT_TRUE(p.initial_conditions.velocity.is_zero());
  EXPECT_EQ(p.time_stepping.end_time, 0);
  EXPECT_FALSE(p.verification.exact_total_pressure.empty());
  EXPECT_TRUE(p.verification.exact_velocity.empty());
  EXPECT_TRUE(p.diagnostics.arnold_bound);
  ASSERT_EQ(p.diagnostics.helicity_regions.size(), 2u);
  EXPECT_EQ(p.diagnostics.helicity_regions[0].second.value({{1, 0, 0}}), 2);
  EXPECT_EQ(p.diagnostics.helicity_regions[1].first, "Top_2");
  EXPECT_EQ(p.output.time_between_snapshots, Parameters::infinity);
}

TEST(ParameterValues, ChoicesMatchTheirEnumerators)
{
  using Geometry = Parameters::Mesh::Geometry;
  using Scheme = Parameters::Discretization::Scheme;
  using Study = Parameters::Verification::Study;
  using Indicator = Parameters::Adaptivity::Indicator;
  EXPECT_EQ(parameters_of({"Mesh/Geometry = ball"}).mesh.geometry, Geometry::ball);
  EXPECT_EQ(parameters_of({"Mesh/Geometry = torus"}).mesh.geometry, Geometry::torus);
  EXPECT_EQ(parameters_of({"Mesh/Adaptivity/Indicator = current"}).mesh.adaptivity.indicator,
            Indicator::current);
  EXPECT_EQ(parameters_of({"Discretization/Scheme = Edge_Field"}).discretization.scheme,
            Scheme::edge_field);
  EXPECT_EQ(parameters_of({"Discretization/Scheme = Stokes pair"}).discretization.scheme,
            Scheme::stokes_pair);
  EXPECT_EQ(parameters_of({"Verification/Study = time step"}).verification.study, Study::time_step);
  EXPECT_EQ(parameters_of({"Time stepping/Integrator = gauss4"}).time_stepping.integrator,
            Parameters::TimeStepping::Integrator::gauss4);
  EXPECT_EQ(
    parameters_of({"Solver/Velocity-pressure solver = schur"}).solver.velocity_pressure_solver,
    Parameters::Solver::VelocityPressure::schur);
}

TEST(ParameterValues, BadOnesNamePlaceParameterAndCause)
{
  const std::array<std::string, 3> faults[] = {
    {{"Discretization/Degree", "5", "expected a whole number from 1 to 4"}},
    {{"Discretization/Degree", "1.5", "whole number"}},
    {{"Discretization/Degree", "4294967297", "out of range"}},
    {{"Discretization/Degree", "", "a value is missing"}},
    {{"Discretization/Scheme", "conservativ", "the nearest is 'conservative'"}},
    {{"Physics/Coupling number", "0", "above 0"}},
    {{"Physics/Coupling number", "inf", "out of range"}},
    {{"Physics/Fluid Reynolds number", "-inf", "out of range"}},
    {{"Physics/Fluid Reynolds number", "0/0", "not a number"}},
    {{"Physics/Fluid Reynolds number", "1,000", "thousands separator"}},
    {{"Physics/Fluid Reynolds number", "1\u202F000", "operator"}},
    {{"Physics/Body force", "0; 0", "expected 3 components separated by ';', found 2"}},
    {{"Physics/Body force", "0, 0, 1", "';' between components"}},
    {{"Physics/Body force", "0; 0; 1/0", "component 3 is not finite"}},
    {{"Physics/Body force", "", "a value is missing"}},
    {{"Time stepping/Step size", "0,01", "decimal comma"}},
    {{"Time stepping/Step size", "x", "must be a constant"}},
    {{"Time stepping/End time", "-1", "from 0 up"}},
    {{"Mesh/Cells", "8, 8", "expected 3 components separated by commas, found 2"}},
    {{"Mesh/Cells", "8, 0, 8", "three whole numbers from 1"}},
    {{"Mesh/Upper corner", "1,5, 1, 1", "decimal comma"}},
    {{"Mesh/Upper corner", "1,5; 1; 1", "decimal comma"}},
    {{"Mesh/Upper corner", "inf, 1, 1", "finite"}},
    {{"Mesh/Warp", "-0.11", "from -0.1 to 0.1"}},
    {{"Mesh/Periodic directions", "0, 1", "any of x, y, z"}},
    {{"Mesh/Periodic directions", "x, x", "twice"}},
    {{"Mesh/Adaptivity/Maximum cells", "100.000", "thousands separator"}},
    {{"Solver/Preconditioner cycles", "0", "from 1"}},
    {{"Diagnostics/Arnold bound", "maybe", "true or false"}},
    {{"Diagnostics/Helicity regions", "x - 1", "expected NAME: VALUE"}},
    {{"Diagnostics/Helicity regions", "a,b: x", "underscore"}},
    {{"Diagnostics/Helicity regions", "a: x; a: y", "used twice"}},
    {{"Diagnostics/Helicity regions", "a: x; b: w", "b: unknown name 'w'"}},
    {{"Output/Directory", "", "empty"}},
    {{"Constants", "a=0,5", "decimal comma"}},
    {{"Constants", "a=b, b=1", "a: unknown name 'b'"}},
    {{"Constants", "a=1, a=2", "used twice"}},
    {{"Constants", "pi=3", "built in"}},
    {{"Constants", "2a=3", "starts with a digit"}}};
  for (const auto &[name, value, cause] : faults)
  {
    const std::string file = "\n" + file_of({name + " = " + value});
    EXPECT_TRUE(file_refused(file, "run.prm:2: " + name + ": ")) << file;
    EXPECT_TRUE(file_refused(file, cause)) << file;
  }
}

TEST(ParameterValues, FormulasRememberTheirPlace)
{
  const Parameters p =
    parameters_of({"Constants = a=1", "Initial conditions/Velocity = a/x; 0; 0"});
  EXPECT_TRUE(refused([&] { p.initial_conditions.velocity.vector_value({}); },
                      "run.prm:2: Initial conditions/Velocity: component 1 is not finite"));
}

TEST(CrossChecks, RefuseByName)
{
  const std::string adaptive = "Mesh/Adaptivity/Steps between adaptations = 5",
                    edge_field = "Discretization/Scheme = edge field",
                    paper = "Verification/Manufactured solution = paper",
                    ball = "Mesh/Geometry = ball";
  const std::pair<std::vector<std::string>, std::string> conflicts[] = {
    {{"Mesh/Lower corner = 0, 1, 0"}, "above Lower corner in y"},
    {{"Mesh/Periodic directions = z", ball}, "can be periodic"},
    {{"Mesh/Periodic directions = x", "Mesh/Geometry = cylinder"}, "can be periodic"},
    {{"Mesh/Warp = 0.1", ball},
     "run.prm:1: Mesh/Warp = '0.1' with Mesh/Geometry = 'ball' (run.prm:2): only a box"},
    {{"Mesh/Geometry = torus", "Mesh/Radius = 2", "Mesh/Major radius = 2"}, "above Radius"},
    {{"Mesh/Geometry = file"}, "Mesh/File = '' (default)"},
    {{"Mesh/Adaptivity/Refine fraction = 0.6", "Mesh/Adaptivity/Coarsen fraction = 0.5"},
     "more than 1"},
    {{edge_field, ball}, "only on a box"},
    {{edge_field, "Mesh/Warp = 0.01"}, "unwarped"},
    {{edge_field, adaptive}, "adaptivity"},
    {{edge_field, paper}, "needs the conservative scheme"},
    {{"Discretization/Scheme = stokes pair", "Discretization/Degree = 2"}, "only at degree 1"},
    {{paper, ball}, "unit box"},
    {{paper, "Mesh/Lower corner = -1, 0, 0"}, "unit box"},
    {{paper, "Mesh/Upper corner = 1, 1, 2"}, "unit box"},
    {{paper, "Mesh/Periodic directions = y"}, "with walls"},
    {{paper, "Verification/Exact velocity = x; y; z"}, "not both"},
    {{"Verification/Study = mesh"}, "needs a manufactured solution or an exact field"},
    {{"Verification/Study = minres", adaptive}, "adaptivity"}};
  for (const auto &[assignments, cause] : conflicts)
    EXPECT_TRUE(file_refused(file_of(assignments), cause)) << file_of(assignments);

  CommandLine resume;
  resume.resume = true;
  EXPECT_TRUE(refused(
    [&] {
      read_files({{"run.prm", "set Verification/Study = minres"}}, resume);
    },
    "--resume"));
}

TEST(CrossChecks, AcceptWhatCanRun)
{
  const std::vector<std::string> cases[] = {
    {"Mesh/Geometry = cylinder",
     "Mesh/Periodic directions = z",
     "Mesh/Radius = 50",
     "Mesh/Length = 7"},
    {"Discretization/Scheme = edge field",
     "Discretization/Degree = 2",
     "Mesh/Periodic directions = x"},
    {"Discretization/Scheme = stokes pair", "Verification/Manufactured solution = unit size"},
    {"Verification/Study = mesh", "Verification/Manufactured solution = paper", "Mesh/Warp = 0.1"},
    {"Verification/Study = mesh", "Verification/Exact magnetic field = 0; 0; t"}};
  for (const auto &assignments : cases)
    EXPECT_TRUE(read(file_of(assignments)).warnings.empty()) << file_of(assignments);
}

TEST(CrossChecks, WarnOfValuesWithoutEffect)
{
  EXPECT_EQ(read(file_of({"Mesh/File = a.msh"})).warnings,
            std::vector<std::string>{
              "run.prm:1: Mesh/File has no effect, because Mesh/Geometry is not file"});
  EXPECT_TRUE(contains(
    read(file_of({"Verification/Manufactured solution = paper", "Physics/Body force = 1; 0; 0"}))
      .warnings.at(0),
    "Physics/Body force has no effect"));
}
} // namespace helicity_mhd::reading
