#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/parameters/path_text.h>
#include <helicity_mhd/parameters/value_text.h>

#include <cstdlib>

namespace helicity_mhd
{
namespace
{
constexpr int billion = 1'000'000'000;
constexpr double round_off = 1e-16;

/// @p first, and the plug-ins that @p parameter chooses from.
std::vector<std::string>
choices(const Parameters &parameters, const std::string &parameter, const std::string &first)
{
  std::vector<std::string> names{first};
  for (const auto &plugin : parameters.plugins)
    if (plugin->chosen_by() == parameter && plugin->name != first)
      names.push_back(plugin->name);
  return names;
}

void declare_constants(ParameterTable &table)
{
  table.add_text(
    {"Constants",
     "",
     "NAME=VALUE, separated by commas",
     "Your own names for use in every formula and number, as in `a=1, b=2*pi*a`."},
    [](const Setting &setting) { return canonical::constants(setting.text); },
    [&table](const std::string &value, const std::string &) {
      table.constants.clear();
      for (const auto &[name, number] : canonical::named_parts(value, ',', '='))
        table.constants[name] = std::strtod(number.c_str(), nullptr);
    });
}

void declare(ParameterTable &table, Parameters::Physics &physics, const Parameters &all)
{
  table.begin_section("Physics");
  table
    .add(
      "Model",
      physics.model,
      choices(all, "Physics/Model", physics.model),
      "What a step does. `mhd` advances the full equations in time, and `kinematic` only the "
      "field, in a given flow. `relaxation` lowers the field's energy to an equilibrium. `steady` "
      "finds a steady state of the full equations by Newton's method.")
    .fix_on_resume();
  table.add("Fluid Reynolds number",
            physics.fluid_reynolds_number,
            Interval::positive().or_infinity(),
            "Re, the inverse of the viscosity.");
  table.add("Magnetic Reynolds number",
            physics.magnetic_reynolds_number,
            Interval::positive().or_infinity(),
            "Rm, the inverse of the resistivity.");
  table.add("Coupling number",
            physics.coupling_number,
            Interval::positive(),
            "The factor c of the Lorentz force and of the magnetic energy.");
  table.add_formula(
    "Body force", physics.body_force, 3, "The force on the fluid, in x, y, z and t.");
}

void declare(ParameterTable &table, Parameters::Mesh &mesh, Parameters &all)
{
  table.begin_section("Mesh");
  table
    .add("Geometry",
         mesh.geometry,
         choices(all, "Mesh/Geometry", "box"),
         "The domain. The ball, cylinder and torus are centred at the origin.")
    .fix_on_resume();
  for (const auto &plugin : all.plugins)
    if (plugin->chosen_by() == "Mesh/Geometry")
    {
      plugin->declare_parameters(table, all);
      table.begin_section("Mesh");
    }
  table
    .add_text(
      {"Periodic directions",
       "",
       "any of x, y, z",
       "Directions without walls. A box takes any, a cylinder only z."},
      [](const Setting &setting) { return canonical::directions(setting.text); },
      [&mesh](const std::string &value, const std::string &) {
        for (unsigned int d = 0; d < 3; ++d)
          mesh.periodic[d] = value.find("xyz"[d]) != std::string::npos;
      })
    .fix_on_resume();
  table.add("Refinements", mesh.refinements, 0, 15, "How often every cell is split into eight.")
    .fix_on_resume();
}

void declare(ParameterTable &table, Parameters::Adaptivity &adaptivity)
{
  table.begin_section("Mesh/Adaptivity");
  table.add("Steps between adaptations",
            adaptivity.steps_between_adaptations,
            0,
            billion,
            "How often the mesh follows the fields. 0 keeps the mesh.");
  table.add("Extra levels",
            adaptivity.extra_levels,
            0,
            15,
            "How many levels a cell may lie above the starting mesh.");
  table.add("Indicator",
            adaptivity.indicator,
            {"field jumps", "current", "formula"},
            "What marks cells: the jumps of the fields across faces, the current, or Formula.");
  table
    .add_formula(
      "Formula",
      adaptivity.formula,
      1,
      "In x, y, z and t. Refines where it is positive at the cell centre and coarsens elsewhere.")
    .evaluate(FormulaUse::at_cell_centres);
  table.add("Refine fraction",
            adaptivity.refine_fraction,
            Interval::between(0, 1),
            "Refines the worst cells that together hold this share of the squared indicator.");
  table.add("Coarsen fraction",
            adaptivity.coarsen_fraction,
            Interval::between(0, 1),
            "Coarsens the best cells that together hold this share of the squared indicator.");
  table.add("Maximum cells",
            adaptivity.maximum_cells,
            0,
            2 * billion,
            "The budget of cells for refinement. 0 sets none.");
  table.add("Adapt initial mesh",
            adaptivity.adapt_initial_mesh,
            "Adapts the mesh to the initial fields before the first step.");
  table.add(
    "Restore invariants",
    adaptivity.restore_invariants,
    "Corrects the fields after a change of mesh so that energy and helicities keep their values.");
}

void declare(ParameterTable &table, Parameters::Walls &walls)
{
  const auto add_list = [&](const char *name, std::vector<std::string> &list, const char *help) {
    table.add_names(name, list, help).fix_on_resume();
  };
  table.begin_section("Walls");
  add_list(
    "Slip",
    walls.slip,
    "Walls without stress that no fluid crosses. A wall in none of the three lists is open.");
  add_list("No-slip", walls.no_slip, "Walls that hold the fluid at rest.");
  add_list("Moving", walls.moving, "No-slip walls that move with Velocity.");
  table
    .add_formula(
      "Velocity", walls.velocity, 3, "Of the moving walls and along them, in x, y, z and t.")
    .evaluate(FormulaUse::on_walls);
  add_list("Pseudo-vacuum",
           walls.pseudo_vacuum,
           "Closed walls on which B has the tangential part of Outside field. The others conduct.");
  add_list(
    "Vacuum", walls.vacuum, "Closed spheres of a ball or shell with a true insulator behind them.");
  table
    .add_formula(
      "Outside field",
      walls.outside_field,
      3,
      "The field that is applied behind the pseudo-vacuum and vacuum walls, in x, y, z and t.")
    .evaluate(FormulaUse::on_walls);
  table.add_text(
    {"Conductance",
     "",
     "BOUNDARY: NUMBER, separated by semicolons",
     "Makes pseudo-vacuum walls thin conductors, as in `z_min: 0.01; z_max: 0.01` or `all: 0.1`. "
     "The number is the wall's thickness times its conductivity over the fluid's."},
    [&table](const Setting &setting) {
      return canonical::conductances(setting.text, table.constants);
    },
    [&walls](const std::string &value, const std::string &) {
      walls.conductance.clear();
      for (const std::string &part :
           value.empty() ? std::vector<std::string>() : text::split(value, ';'))
        walls.conductance.emplace_back(part.substr(0, part.rfind(':')),
                                       std::strtod(&part[part.rfind(':') + 1], nullptr));
    });
}

void declare(ParameterTable &table,
             Parameters::Discretization &discretization,
             const Parameters &all)
{
  table.begin_section("Discretization");
  table
    .add("Scheme",
         discretization.scheme,
         choices(all, "Discretization/Scheme", discretization.scheme),
         "`conservative` keeps energy and both helicities. The others are for comparison and need "
         "an unwarped box without adaptivity; `stokes pair` also needs Degree = 1.")
    .fix_on_resume();
  table
    .add("Degree",
         discretization.degree,
         1,
         4,
         "The polynomial degree. 1 is FE_Q(1), FE_Nedelec(0) and FE_RaviartThomas(0).")
    .fix_on_resume();
}

void declare(ParameterTable &table, Parameters::InitialConditions &initial)
{
  table.begin_section("Initial conditions");
  table
    .add_formula("Velocity",
                 initial.velocity,
                 3,
                 "In x, y and z. It is projected onto the weakly divergence-free fields. With "
                 "Model = kinematic "
                 "it holds as it is at all times, and may contain t.")
    .evaluate(FormulaUse::at_the_start);
  table
    .add_formula(
      "Magnetic field",
      initial.magnetic_field,
      3,
      "In x, y and z. It is projected onto the divergence-free fields that fit the walls.")
    .evaluate(FormulaUse::at_the_start);
  table
    .add_formula("Vector potential",
                 initial.vector_potential,
                 3,
                 "In x, y and z. Its curl is added to Magnetic field.")
    .evaluate(FormulaUse::at_the_start);
}

void declare(ParameterTable &table, Parameters::TimeStepping &stepping)
{
  table.begin_section("Time stepping");
  table.add("Step size",
            stepping.step_size,
            Interval::positive(),
            "The time step, or its upper limit if CFL number is above 0.");
  table.add("End time",
            stepping.end_time,
            Interval::non_negative(),
            "The run goes from time 0 to this time.");
  table.add("CFL number",
            stepping.cfl_number,
            Interval::non_negative(),
            "Above 0, the step follows the fields, up to Step size.");
  table.add(
    "Integrator",
    stepping.integrator,
    {"midpoint", "gauss4", "backward euler"},
    "The implicit midpoint rule, of order 2, or the two-stage Gauss method, of order 4. `backward "
    "euler`, of order 1, damps what changes within a step, and is for steady states.");
  table.add("Maximum halvings",
            stepping.maximum_halvings,
            0,
            30,
            "How often a step that does not converge is tried again at half the size.");
  table.add("Steady tolerance",
            stepping.steady_tolerance,
            Interval::between(0, 1),
            "Above 0, the run ends once the fields are estimated to be within this share of their "
            "limits, and nothing that drives them will change before the end time.");
}

void declare(ParameterTable &table, Parameters::Solver &solver)
{
  table.begin_section("Solver");
  table.add("Accuracy",
            solver.accuracy,
            {"round-off", "discretization"},
            "`round-off` solves each step to Tolerance. `discretization` solves it only as far as "
            "its own error deserves, and then restores the invariants, which is faster.");
  table.add("Velocity-pressure solver",
            solver.velocity_pressure_solver,
            {"minres", "schur"},
            "MINRES on the whole block, or one Poisson solve and one edge solve. No-slip walls "
            "and stiff damping take GMRES with either choice.");
  table.add("Newton solver",
            solver.jacobian,
            {"automatic", "direct", "iterative"},
            "For the linear systems of Newton's method, in steady states and very long steps. "
            "`automatic` factors the matrix of a planar or small problem, and iterates otherwise.");
  table.add("Tolerance",
            solver.tolerance,
            Interval::between(round_off, 0.1),
            "The outer iteration ends when the relative change of the fields is below this.");
  table.add("Maximum iterations",
            solver.maximum_iterations,
            1,
            1'000'000,
            "The outer iterations after which a step has failed.");
  table.add("Preconditioner cycles",
            solver.preconditioner_cycles,
            1,
            100,
            "The strength of both blocks of the MINRES preconditioner: each cycle reduces their "
            "errors fivefold.");
}

void declare(ParameterTable &table, Parameters::Verification &verification, const Parameters &all)
{
  table.begin_section("Verification");
  table.add(
    "Manufactured solution",
    verification.manufactured_solution,
    choices(all, "Verification/Manufactured solution", verification.manufactured_solution),
    "A built-in exact solution on the unit box with walls. It replaces the initial conditions "
    "and the force. `paper` needs Scheme = conservative and open walls, and `closed box` six "
    "closed walls.");
  table
    .add_optional_formula("Exact velocity",
                          verification.exact_velocity,
                          3,
                          "In x, y, z and t. Adds the velocity's error to the output.")
    .evaluate(FormulaUse::for_output);
  table
    .add_optional_formula("Exact magnetic field",
                          verification.exact_magnetic_field,
                          3,
                          "In x, y, z and t. Adds the magnetic field's error to the output.")
    .evaluate(FormulaUse::for_output);
  table
    .add_optional_formula("Exact total pressure",
                          verification.exact_total_pressure,
                          1,
                          "In x, y, z and t. Adds the total pressure's error to the output.")
    .evaluate(FormulaUse::for_output);
  table
    .add_optional_formula("Exact temperature",
                          verification.exact_temperature,
                          1,
                          "In x, y, z and t. Adds the temperature's error to the output.")
    .evaluate(FormulaUse::for_output);
  table.add(
    "Study",
    verification.study,
    {"none", "mesh", "time step", "minres"},
    "Repeats the run to measure the order in space, the order in time or the MINRES iterations. "
    "`mesh` needs a manufactured or exact solution. No study goes with adaptivity or --resume.");
  table.add("Levels", verification.levels, 1, 15, "The number of runs in a study.");
}

void declare(ParameterTable &table, Parameters::Output &output)
{
  table.begin_section("Output");
  table.add_text(
    {"Directory",
     quote_path(output.directory.string()),
     "a path",
     "Where all results go, relative to the working directory."},
    [](const Setting &setting) {
      const std::filesystem::path path = unquote_path(setting.text);
      if (path.empty())
        throw InputError("the path is empty; write '.' for the working directory");
      return quote_path(path.string());
    },
    [&output](const std::string &value, const std::string &) {
      output.directory = unquote_path(value);
    });
  table.add("Time between snapshots",
            output.time_between_snapshots,
            Interval::non_negative().or_infinity(),
            "In simulated time. 0 writes the first and the last snapshot; inf writes none.");
}

void declare(ParameterTable &table, Parameters::Checkpoints &checkpoints)
{
  table.begin_section("Checkpoints");
  table.add("Steps between checkpoints",
            checkpoints.steps_between_checkpoints,
            0,
            billion,
            "0 leaves checkpoints to wall time and the end of the run.");
  table.add("Minutes between checkpoints",
            checkpoints.minutes_between_checkpoints,
            Interval::positive().or_infinity(),
            "In wall time.");
  table.add("Wall time limit in minutes",
            checkpoints.wall_time_limit_in_minutes,
            Interval::positive().or_infinity(),
            "The run then stops with a checkpoint and exit status 3.");
}
} // namespace

void declare_parameters(ParameterTable &table, Parameters &parameters)
{
  // Values are set in this order, so the constants come before all that use them.
  declare_constants(table);
  declare(table, parameters.physics, parameters);
  declare(table, parameters.mesh, parameters);
  declare(table, parameters.mesh.adaptivity);
  declare(table, parameters.walls);
  declare(table, parameters.discretization, parameters);
  declare(table, parameters.initial_conditions);
  declare(table, parameters.time_stepping);
  declare(table, parameters.solver);
  declare(table, parameters.verification, parameters);
  for (const auto &plugin : parameters.plugins)
    if (plugin->chosen_by() != "Mesh/Geometry")
      plugin->declare_parameters(table, parameters);
  declare(table, parameters.output);
  declare(table, parameters.checkpoints);
}
} // namespace helicity_mhd
