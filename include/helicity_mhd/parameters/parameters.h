#pragma once

#include <helicity_mhd/formulas/formula.h>
#include <helicity_mhd/parameters/plugin.h>

#include <array>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace helicity_mhd
{
/// Where a run evaluates a formula, and so where it is checked beforehand.
enum class FormulaUse
{
  in_the_equations,
  at_the_start,
  on_walls,
  for_output,
  at_cell_centres
};

/// What the user asked for, checked. One struct per subsection of the parameter file.
struct Parameters
{
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  struct Physics
  {
    double fluid_reynolds_number = infinity;
    double magnetic_reynolds_number = infinity;
    double coupling_number = 1;
    Formula body_force;
    std::string model = "mhd";
  } physics;

  struct Adaptivity
  {
    enum class Indicator
    {
      field_jumps,
      current,
      formula
    };

    unsigned int steps_between_adaptations = 0;
    unsigned int extra_levels = 2;
    Indicator indicator = Indicator::field_jumps;
    Formula formula;
    double refine_fraction = 0.6;
    double coarsen_fraction = 0.05;
    std::uint64_t maximum_cells = 0;
    bool adapt_initial_mesh = true;
    bool restore_invariants = true;
  };

  struct Mesh
  {
    /// The place among the registered shapes. Those of plug-ins follow these.
    enum class Geometry
    {
      box,
      ball,
      cylinder,
      torus,
      file
    };

    Geometry geometry = Geometry::box;
    std::array<double, 3> lower_corner{{0, 0, 0}};
    std::array<double, 3> upper_corner{{1, 1, 1}};
    std::array<unsigned int, 3> cells{{8, 8, 8}};
    std::array<double, 3> grading{{1, 1, 1}};
    std::array<bool, 3> periodic{};
    double warp = 0;
    double radius = 1;
    double inner_radius = 0;
    double length = 2;
    double major_radius = 3;
    unsigned int radial_cells = 1;
    double radial_grading = 1;
    std::filesystem::path file;
    unsigned int refinements = 0;
    Adaptivity adaptivity;
  } mesh;

  struct Walls
  {
    /// Names of boundaries, as the user gave them.
    std::vector<std::string> slip, no_slip, moving, pseudo_vacuum, vacuum;
    Formula velocity;
    Formula outside_field;
    std::vector<std::pair<std::string, double>> conductance;
  } walls;

  struct Discretization
  {
    /// The built-in choices.
    struct Scheme
    {
      static constexpr char conservative[] = "conservative", edge_field[] = "edge field",
                            stokes_pair[] = "stokes pair";
    };

    std::string scheme = Scheme::conservative;
    unsigned int degree = 1;
  } discretization;

  struct InitialConditions
  {
    Formula velocity;
    Formula magnetic_field;
    Formula vector_potential;
  } initial_conditions;

  struct TimeStepping
  {
    enum class Integrator
    {
      midpoint,
      gauss4,
      backward_euler
    };

    double step_size = 0.001;
    double end_time = 1;
    double cfl_number = 0;
    Integrator integrator = Integrator::midpoint;
    unsigned int maximum_halvings = 5;
    double steady_tolerance = 0;
  } time_stepping;

  struct Solver
  {
    enum class VelocityPressure
    {
      minres,
      schur
    };

    VelocityPressure velocity_pressure_solver = VelocityPressure::minres;
    double tolerance = 1e-12;
    unsigned int maximum_iterations = 200;
    unsigned int preconditioner_cycles = 1;

    enum class Accuracy
    {
      round_off,
      discretization
    };
    Accuracy accuracy = Accuracy::round_off;

    enum class Jacobian
    {
      automatic,
      direct,
      iterative
    };
    Jacobian jacobian = Jacobian::automatic;
  } solver;

  struct Verification
  {
    enum class Study
    {
      none,
      mesh,
      time_step,
      minres
    };

    std::string manufactured_solution = "none";
    Formula exact_velocity;
    Formula exact_magnetic_field;
    Formula exact_total_pressure;
    Formula exact_temperature;
    Study study = Study::none;
    unsigned int levels = 3;
  } verification;

  struct Diagnostics
  {
    std::vector<std::pair<std::string, Formula>> helicity_regions;
    bool arnold_bound = false;
  } diagnostics;

  struct Output
  {
    std::filesystem::path directory = "output";
    double time_between_snapshots = 0;
  } output;

  struct Checkpoints
  {
    unsigned int steps_between_checkpoints = 0;
    double minutes_between_checkpoints = 30;
    double wall_time_limit_in_minutes = infinity;
  } checkpoints;

  /// Every formula in force, those of plug-ins included.
  std::vector<std::pair<FormulaUse, Formula>> formulas;
  /// The parameters whose formulas make the equations or the walls depend on t.
  std::vector<std::string> formulas_in_time;

  /// Copies of the parameters share them.
  std::vector<std::shared_ptr<Plugin>> plugins = make_plugins();

  template <typename Kind>
  std::vector<const Kind *> plugins_of_kind() const
  {
    std::vector<const Kind *> result;
    for (const auto &plugin : plugins)
      if (const auto *found = dynamic_cast<const Kind *>(plugin.get()))
        result.push_back(found);
    return result;
  }

  template <typename Kind>
  const Kind &plugin(const std::string &name) const
  {
    for (const Kind *candidate : plugins_of_kind<Kind>())
      if (candidate->name == name)
        return *candidate;
    throw std::logic_error("No plug-in is registered as '" + name + "'.");
  }

  /// Of the model in force, or of another. One that is not loaded counts as solving for it.
  Flow flow() const { return flow_of(physics.model); }
  Flow flow_of(const std::string &model) const
  {
    for (const ModelChoice *choice : plugins_of_kind<ModelChoice>())
      if (choice->name == model)
        return choice->flow();
    return Flow::solved;
  }

  bool is_steady() const { return plugin<ModelChoice>(physics.model).is_steady(); }
};
} // namespace helicity_mhd
