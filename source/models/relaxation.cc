// Lowers the magnetic energy at fixed helicity until the force is balanced. descent.h has the step.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/diagnostics/diagnostic.h>
#include <helicity_mhd/models/descent.h>
#include <helicity_mhd/models/model.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/walls/wall_columns.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
/// A step must release more of the energy than its round-off, and this share of what it aimed at.
constexpr double least_gain = 1e-15, least_share_of_gain = 0.1;
/// An iteration that fails within this factor of that round-off is not mended by a shorter step.
constexpr double smallest_retry = 1e3;

struct Limits
{
  double tolerance = 0.01;
  unsigned int maximum_steps = 10000;
};

/// The steps go for the least energy until the force stops falling, then for the least force until
/// that stops too, and so on. They are judged in rounds.
struct Goal
{
  static constexpr std::uint64_t steps_per_round = 20;
  static constexpr double none = std::numeric_limits<double>::max();
  /// A goal has stalled if a round leaves more than this share of the residual.
  static constexpr double stalled_energy = 0.8, stalled_force = 0.97;
  /// A field that nears an equilibrium has less force and releases less energy in each round. One
  /// that keeps this share of both is slipping through the mesh. Magneto-friction is slow anyway,
  /// so there they must not fall at all.
  static constexpr double slipping = 0.9;

  /// After a step that released the energy @p gain. Returns whether this ends a round of slipping.
  bool
  observe(const std::uint64_t step, const double residual, const double gain, const bool may_change)
  {
    least = std::min(least, residual);
    released += gain;
    if (step % steps_per_round != 0)
      return false;
    // The steps for the least energy leave a rough force, which those for the least force remove.
    const double share = may_change ? slipping : 1;
    const bool slips = (is_least_force || !may_change) && least > share * least_before &&
                       released > share * released_before;
    const bool has_stalled =
      may_change && least > (is_least_force ? stalled_force : stalled_energy) * least_before;
    is_least_force ^= has_stalled;
    least_before = has_stalled ? none : least;
    least = none;
    released_before = std::exchange(released, 0);
    return slips;
  }

  bool is_least_force = false;
  /// Of the residuals of this round of steps, and of the one before with the same goal.
  double least = 1, least_before = none;
  double released = 0, released_before = 0;
};

class Relaxation : public Model
{
public:
  Relaxation(const Limits &limits, Log &log)
    : limits(limits)
    , log(log)
  {}

  void advance(Scheme &scheme, Integrator &integrator, Step &step) override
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
    // A force above the mesh's error is real, as in an instability, however long it lasts.
    is_at_mesh_limit =
      goal.observe(step.clock.step, residual, gain_of(step.change), !descent.memory.empty()) &&
      descent.force_norm(step.state) < descent.uncertainty_of_force(step.state);

    if (residual <= limits.tolerance)
      log.print(fmt::format("Step {}: the force is balanced.", step.clock.step));
    else if (is_at_mesh_limit)
      log.print(fmt::format(
        "Warning: the force residual of {:.3g} has reached what this mesh allows, so the "
        "relaxation "
        "stops at step {}, above its tolerance. Further steps would let the field slip through the "
        "mesh. Refine the mesh for a smaller residual.",
        residual,
        step.clock.step));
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
    return residual <= limits.tolerance || is_stuck || is_at_mesh_limit ||
           clock.step >= limits.maximum_steps;
  }

  bool may_adapt(const Clock &) const override
  {
    return residual > limits.tolerance && !is_at_mesh_limit;
  }

  std::string remedy() const override { return "stop sooner with a larger Relaxation/Tolerance"; }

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
                    {"least residual before", goal.least_before},
                    {"released energy", goal.released},
                    {"released energy before", goal.released_before}});
  }

  void load(Numbers &numbers) override
  {
    first_force = take(numbers, "first force");
    residual = take(numbers, "force residual");
    goal = {take(numbers, "aims at least force") != 0,
            take(numbers, "least residual"),
            take(numbers, "least residual before"),
            take(numbers, "released energy"),
            take(numbers, "released energy before")};
  }

private:
  /// The energy that a step has released. An outside field's share of it is counted at the walls.
  static double gain_of(const Balance &change)
  {
    const auto outside = change.columns.find(wall_columns::energy);
    return (outside == change.columns.end() ? 0 : outside->second) - change.energy;
  }

  /// Takes one step that lowers the energy, if there is one.
  static bool descend(Descent &descent, Descent::Line line, Integrator &integrator, Step &step)
  {
    const double round_off = least_gain * descent.invariants(step.state).magnetic_energy;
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
        if (line.gain < smallest_retry * round_off)
          throw;
        continue;
      }

      if (gain_of(change) > least_share_of_gain * line.gain)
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
  bool is_stuck = false, is_at_mesh_limit = false;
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

  Flow flow() const override { return Flow::none; }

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
                   "Time stepping/Steady tolerance",
                   "Solver/Accuracy"},
                  "Physics/Model is relaxation, which is ideal and has no time");
  }
};

const Registration<RelaxationPlugin> registration("relaxation");

struct SinePlugin : DiagnosticPlugin
{
  Diagnostic make(const Parameters &, Scheme &scheme, const Integrator &) const override
  {
    auto *descent = dynamic_cast<Descent *>(&scheme);
    if (descent == nullptr)
      return {};
    return [descent](const BlockVector &state, double, const Invariants &, Columns &row) {
      row.emplace_back("current_weighted_sine", descent->current_weighted_sine(state));
    };
  }
};

const Registration<SinePlugin> of_sine("current-weighted sine", 2000);
} // namespace
} // namespace helicity_mhd
