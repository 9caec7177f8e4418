// Lowers the magnetic energy at fixed helicity until the force is balanced. descent.h has the step.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/models/descent.h>
#include <helicity_mhd/models/model.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/schemes/wall_columns.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
struct Limits
{
  double tolerance = 0.01;
  unsigned int maximum_steps = 10000;
};

/// The steps go for the least energy until the force stops falling, then for the least force until
/// that stops too, and so on.
struct Goal
{
  void observe(const std::uint64_t step, const double residual)
  {
    least = std::min(least, residual);
    if (step % 20 != 0)
      return;
    const bool has_stalled = least > (is_least_force ? 0.97 : 0.8) * least_before;
    is_least_force ^= has_stalled;
    least_before = has_stalled ? std::numeric_limits<double>::max() : least;
    least = std::numeric_limits<double>::max();
  }

  bool is_least_force = false;
  /// Of the residuals of this round of steps, and of the one before with the same goal.
  double least = 1, least_before = std::numeric_limits<double>::max();
};

class Relaxation : public Model
{
public:
  Relaxation(const Limits &limits, Log &log)
    : limits(limits)
    , log(log)
  {}

  void advance(Scheme &scheme, GaussIntegrator &integrator, Step &step) override
  {
    auto &descent = dynamic_cast<Descent &>(scheme);
    if (first_force == 0)
    {
      first_force = descent.force_norm(step.state);
      log.print(fmt::format("The norm of the force starts at {:.6g}.", first_force));
    }

    is_stuck = !(goal.is_least_force &&
                 descend(descent, descent.aim_at_least_force(step.state), integrator, step)) &&
               !descend(descent, descent.aim_at_least_energy(step.state), integrator, step);
    // A field that is an equilibrium from the start has only round-off to lose.
    residual = is_stuck && step.clock.step == 0 ? 0 : descent.force_norm(step.state) / first_force;
    step.clock.time = static_cast<double>(++step.clock.step);
    step.clock.step_size = 1;
    if (!descent.memory.empty())
      goal.observe(step.clock.step, residual);

    if (residual <= limits.tolerance)
      log.print(fmt::format("Step {}: the force is balanced.", step.clock.step));
    else if (finished(step.clock))
      log.print(fmt::format(
        "Warning: the force residual is still {:.3g}, above the tolerance, but {}.",
        residual,
        is_stuck
          ? "no step lowers the energy by more than its round-off"
          : "Relaxation/Maximum steps is reached. Raise it and --resume, or refine the mesh"));
  }

  bool finished(const Clock &clock) const override
  {
    return residual <= limits.tolerance || is_stuck || clock.step >= limits.maximum_steps;
  }

  bool may_adapt(const Clock &) const override { return residual > limits.tolerance; }

  void add_columns(Columns &row) const override { row.emplace_back("force_residual", residual); }

  std::array<std::string, 2> progress_columns() const override
  {
    return {{"free_energy", "force_residual"}};
  }

  void save(Numbers &numbers) const override
  {
    numbers.insert({{"first force", first_force},
                    {"force residual", residual},
                    {"aims at least force", goal.is_least_force},
                    {"least residual", goal.least},
                    {"least residual before", goal.least_before}});
  }

  void load(Numbers &numbers) override
  {
    first_force = take(numbers, "first force");
    residual = take(numbers, "force residual");
    goal = {take(numbers, "aims at least force") != 0,
            take(numbers, "least residual"),
            take(numbers, "least residual before")};
  }

private:
  /// Takes one step that lowers the energy, if there is one.
  static bool descend(Descent &descent, Descent::Line line, GaussIntegrator &integrator, Step &step)
  {
    const double round_off = 1e-15 * descent.invariants(step.state).magnetic_energy;
    for (; line.gain > round_off; line = {line.length / 3, line.gain / 3})
    {
      BlockVector state = step.state;
      Balance change;
      try
      {
        step.n_iterations += integrator.step(state, 0, line.length, change);
      }
      catch (const ConvergenceError &)
      {
        if (line.gain < 1e3 * round_off)
          throw;
        continue;
      }

      // An outside field's share of the energy is counted at the walls.
      const auto outside = change.columns.find(wall_columns::energy);
      if (change.energy - (outside == change.columns.end() ? 0 : outside->second) <
          -0.1 * line.gain)
      {
        descent.arrive(*integrator.last_stage());
        step.state.swap(state);
        step.change = change;
        return true;
      }
    }
    return false;
  }

  const Limits &limits;
  Log &log;
  double first_force = 0, residual = 1;
  bool is_stuck = false;
  Goal goal;
};

struct RelaxationPlugin : ModelPlugin
{
  Limits limits;
  Descent::Choices choices;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Relaxation");
    table.add("Tolerance",
              limits.tolerance,
              Interval::between(0, 0.99),
              "The run ends when force_residual, the force over that at step 0, is this small.");
    table.add("Maximum steps",
              limits.maximum_steps,
              1,
              1'000'000'000,
              "Then the run ends with status 0 and a warning.");
    table
      .add("End state",
           choices.end_state,
           {"force-free", "with pressure"},
           "j x B = 0, or j x B = grad p, which an incompressible flow reaches.")
      .fix_on_resume();
    table.add("Method",
              choices.method,
              {"conjugate gradients", "magneto-friction"},
              "The second moves along the plain force, as the literature does, and is far slower.");
  }

  std::unique_ptr<Model> make(const Parameters &, Log &log) const override
  {
    return std::make_unique<Relaxation>(limits, log);
  }

  std::unique_ptr<Scheme> make_scheme(const Parameters &parameters,
                                      const Case &problem,
                                      LinearSolvers &solvers) const override
  {
    return std::make_unique<Descent>(parameters, problem, solvers, choices);
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    require_induction_alone(parameters, name, conflicts);
    const auto refuse = [&](const bool condition, const char *parameter, const char *cause) {
      conflicts.add_if(
        condition && parameters.physics.model == name, {chosen_by(), parameter}, cause);
    };
    refuse(!parameters.walls.moving.empty() && !parameters.walls.velocity.is_zero(),
           "Walls/Moving",
           "a relaxation has no time in which a wall could move");
    refuse(parameters.walls.outside_field.depends_on_time(),
           "Walls/Outside field",
           "a relaxation has no time");
    refuse(parameters.verification.study != Parameters::Verification::Study::none,
           "Verification/Study",
           "a study needs a model with time");
    refuse(parameters.time_stepping.integrator != Parameters::TimeStepping::Integrator::midpoint,
           "Time stepping/Integrator",
           "a relaxation takes midpoint steps");
  }

  void find_unused(const Parameters &parameters, Objections &unused) const override
  {
    const bool is_chosen = parameters.physics.model == name;
    unused.add_if(!is_chosen,
                  {"Relaxation/Tolerance",
                   "Relaxation/Maximum steps",
                   "Relaxation/End state",
                   "Relaxation/Method"},
                  "Physics/Model is not relaxation");
    unused.add_if(is_chosen,
                  {"Physics/Fluid Reynolds number",
                   "Physics/Magnetic Reynolds number",
                   "Physics/Body force",
                   "Physics/Hall parameter",
                   "Physics/Rotation",
                   "Physics/Applied electric field",
                   "Physics/Random force/Amplitude",
                   "Discretization/Damping",
                   "Initial conditions/Velocity",
                   "Initial conditions/Random velocity/Energy",
                   "Time stepping/Step size",
                   "Time stepping/End time",
                   "Time stepping/CFL number",
                   "Time stepping/Steady tolerance"},
                  "Physics/Model is relaxation, which is ideal and has no time");
  }
};

const Registration<RelaxationPlugin> registration("relaxation");
} // namespace
} // namespace helicity_mhd
