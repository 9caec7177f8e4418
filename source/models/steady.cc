// Finds a steady state by Newton's method. Where that would overshoot, the iterates are steps of
// backward Euler, which grow as the state nears its limit. steady_search.h has the step.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/models/model.h>
#include <helicity_mhd/models/steady_search.h>
#include <helicity_mhd/parameters/cross_checks.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
/// In times of diffusion. Such a step leaves a thousandth of the slowest mode, and a longer one
/// would magnify the round-off in the modes that nothing damps.
constexpr double longest_step = 1e3;
/// An iterate is refused if it leaves more than the first share of its correction to the next. The
/// step then shrinks, and otherwise it aims at the second.
constexpr double worst_contraction = 0.9, good_contraction = 0.3;
constexpr double shrinking = 0.25, slowest_growth = 0.5, fastest_growth = 30;
constexpr unsigned int most_refusals = 12;
/// GMRES need gain no more than the nonlinear terms spoil. With factors, more costs next to
/// nothing.
constexpr double loosest_reduction = 1e-2, tightest_reduction = 1e-4, direct_reduction = 1e-6;
/// Without factors, the last four digits would take half of the time.
constexpr double iterative_tolerance = 1e-8;
/// The rates of convergence are known to this factor.
constexpr double margin = 10;
/// A search has failed once so many iterates have not cut the least residual to this share. Those
/// with the longest step count several times, since they have no transient to get through.
constexpr double progress = 0.8, patience = 40, weight_of_a_long_step = 8;
/// A state that decays to nothing is measured against these shares of the largest one.
constexpr double share_of_largest = 1e-3, share_of_largest_terms = 1e-8;
/// However small its correction, a state with a larger residual is not steady.
constexpr double largest_residual = 1e-3;

class Steady : public Model
{
public:
  Steady(const Parameters &parameters, Log &log)
    : parameters(parameters)
    , log(log)
  {}

  void advance(Scheme &scheme, Integrator &integrator, Step &step) override
  {
    auto &search = dynamic_cast<SteadySearch &>(scheme);
    if (!search.has_iterated())
      begin(search, step.state);
    step.clock.time = static_cast<double>(++step.clock.step);
    step.clock.step_size = 1;
    try
    {
      judge(search, iterate(search, step));
    }
    catch (const ConvergenceError &error)
    {
      if (!search.best)
        throw ConvergenceError(fmt::format("No steady state was found. {}.", error.what()));
      cause_of_failure = error.what();
    }
    if (!is_steady && cause_of_failure.empty() &&
        ++n_iterates >= parameters.solver.maximum_iterations)
      cause_of_failure = "Solver/Maximum iterations is reached";

    const bool has_failed = !cause_of_failure.empty();
    const Stage &stage = has_failed ? search.best->stage : search.stage();
    step.change = has_failed ? search.best->budget : search.budget();
    step.state = stage.values;
    integrator.adopt(stage);
    if (has_failed)
    {
      search.harmonic = search.best->harmonic;
      residual = least_residual;
    }
    else if (residual <= least_residual)
    {
      search.best = {stage, search.harmonic, step.change};
      least_residual = residual;
    }
    if (is_steady)
      log.print(fmt::format("Step {}: the fields are steady.", step.clock.step));
  }

  bool finished(const Clock &) const override
  {
    return !cause_of_failure.empty() || (is_steady && !wants_new_mesh());
  }

  /// The mesh follows steady states only, so that no transient leaves cells behind.
  bool is_due_to_adapt(const Clock &, unsigned int) const override
  {
    return is_steady && wants_new_mesh();
  }

  void note_adaptation(const bool has_changed) override
  {
    is_steady = !has_changed;
    n_meshes = has_changed ? n_meshes + 1 : most_meshes();
  }

  std::string failure() const override
  {
    if (cause_of_failure.empty())
      return "";
    return fmt::format(
      "No steady state was found. {}. The flow may have none, as when it oscillates "
      "or nothing balances a force, or the mesh may be too coarse. Model = mhd "
      "shows what it does in time. The last row and snapshot hold the best "
      "iterate, with a steady_residual of {:.2g}.",
      cause_of_failure,
      residual);
  }

  std::string remedy() const override { return "grade it towards the boundary layers"; }

  void add_columns(Columns &row) const override
  {
    row.emplace_back("steady_residual", residual);
    row.emplace_back("pseudo_step", last_step_size);
  }

  std::array<std::string, 2> progress_columns() const override
  {
    return {{"pseudo_step", "steady_residual"}};
  }

  void save(Numbers &numbers) const override
  {
    numbers.insert({{"pseudo step", step_size},
                    {"steady residual", residual},
                    {"steady meshes", n_meshes},
                    {"largest speed", largest_speed}});
  }

  /// The parameters may have changed, so a resumed run always iterates.
  void load(Numbers &numbers) override
  {
    step_size = take(numbers, "pseudo step");
    residual = take(numbers, "steady residual");
    n_meshes = static_cast<unsigned int>(take(numbers, "steady meshes"));
    largest_speed = take(numbers, "largest speed");
  }

private:
  /// Each can add a level, and as many again let the refined region grow.
  unsigned int most_meshes() const { return 2 * parameters.mesh.adaptivity.extra_levels; }
  bool wants_new_mesh() const
  {
    return parameters.mesh.adaptivity.steps_between_adaptations > 0 && n_meshes < most_meshes();
  }

  double tolerance(const SteadySearch &search) const
  {
    if (parameters.time_stepping.steady_tolerance > 0)
      return parameters.time_stepping.steady_tolerance;
    return std::max(parameters.solver.tolerance, search.is_direct() ? 0 : iterative_tolerance);
  }

  /// What GMRES should gain in the next iterate.
  double reduction(const SteadySearch &search) const
  {
    if (search.has_iterated() && search.is_direct() && step_size == longest)
      return direct_reduction;
    const double to_the_end = std::isfinite(last_size)
                                ? tolerance(search) / (margin * margin * last_size * contraction)
                                : 0;
    return std::clamp(
      std::max(contraction / margin, to_the_end), tightest_reduction, loosest_reduction);
  }

  void begin(SteadySearch &search, const BlockVector &state)
  {
    search.require_resistivity(state);
    longest = longest_step * search.diffusion_time();
    step_size = step_size > 0 ? std::min(step_size, longest) : longest;
    least_residual = milestone = last_size = Parameters::infinity;
    stagnation = n_iterates = 0;
    contraction = 1;
  }

  /// Shortens the step until an iterate gets closer.
  Newton::Iterate iterate(SteadySearch &search, Step &step)
  {
    std::string cause;
    for (unsigned int attempt = 0; attempt <= most_refusals; ++attempt)
    {
      double crossing_time = step_size;
      try
      {
        const Newton::Iterate found = search.try_step(step.state, step_size, reduction(search));
        step.n_iterations += found.n_iterations;
        if (found.contraction <= worst_contraction || found.size < Newton::largest_round_off)
        {
          search.accept();
          return found;
        }
        cause = found.reduction > good_contraction ? "GMRES does not converge"
                                                   : "Newton's method diverges";
        crossing_time = search.complex.geometry.extent() / search.speed();
      }
      catch (const ConvergenceError &error)
      {
        cause = error.what();
      }
      step_size = std::fmin(shrinking * step_size, crossing_time > 0 ? crossing_time : step_size);
    }
    throw ConvergenceError(cause + ", even with short steps");
  }

  void judge(SteadySearch &search, const Newton::Iterate &found)
  {
    const std::vector<SteadySearch::Imbalance> imbalances = search.imbalances();
    largest_terms.resize(imbalances.size());
    residual = 0;
    for (std::size_t k = 0; k < imbalances.size(); ++k)
    {
      largest_terms[k] = std::max(largest_terms[k], imbalances[k].terms);
      const double terms = std::max(imbalances[k].terms, share_of_largest_terms * largest_terms[k]);
      residual = std::max(residual, terms > 0 ? imbalances[k].residual / terms : 0);
    }

    const double speed = search.speed();
    largest_speed = std::max(largest_speed, speed);
    const double size =
      found.size *
      (speed < share_of_largest * largest_speed ? speed / (share_of_largest * largest_speed) : 1);
    // One long step alone cannot tell a state that settles from one that drifts.
    const bool is_long = step_size == longest;
    const double rate = std::isfinite(last_size)
                          ? std::max({size / last_size, found.contraction, 1 / longest_step})
                          : 1,
                 next = size * std::min(1., margin * rate);
    const bool is_round_off = size < Newton::largest_round_off && size > last_size / 2;
    is_steady =
      is_long && (next <= tolerance(search) || is_round_off) && residual < largest_residual;
    last_size = is_long ? size : Parameters::infinity;

    stagnation =
      residual < progress * milestone ? 0 : stagnation + (is_long ? weight_of_a_long_step : 1);
    milestone = stagnation == 0 ? residual : milestone;
    if (!is_steady && stagnation >= patience)
      cause_of_failure = "The residual has stopped falling";

    last_step_size = step_size;
    contraction = found.size < Newton::largest_round_off ? 0 : found.contraction;
    step_size = std::min(
      longest,
      step_size * std::clamp(good_contraction / contraction, slowest_growth, fastest_growth));
  }

  const Parameters &parameters;
  Log &log;
  double longest = 0, step_size = 0, last_step_size = 0, contraction = 1, last_size = 0;
  double residual = 1, least_residual = 0, milestone = 0, stagnation = 0, largest_speed = 0;
  std::vector<double> largest_terms;
  unsigned int n_iterates = 0, n_meshes = 0;
  bool is_steady = false;
  std::string cause_of_failure;
};

struct SteadyPlugin : ModelPlugin
{
  std::unique_ptr<Model> make(const Parameters &parameters, Log &log) const override
  {
    return std::make_unique<Steady>(parameters, log);
  }

  std::unique_ptr<Scheme> make_scheme(const Parameters &parameters,
                                      const Case &problem,
                                      LinearSolvers &solvers) const override
  {
    return std::make_unique<SteadySearch>(parameters, problem, solvers);
  }

  bool is_steady() const override { return true; }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    using Study = Parameters::Verification::Study;
    const auto refuse = [&](const bool condition, const char *parameter, const char *cause) {
      conflicts.add_if(
        condition && parameters.physics.model == name, {chosen_by(), parameter}, cause);
    };
    refuse(parameters.discretization.scheme != Parameters::Discretization::Scheme::conservative,
           "Discretization/Scheme",
           "this model needs the conservative scheme");
    refuse(
      !std::isfinite(parameters.physics.fluid_reynolds_number),
      "Physics/Fluid Reynolds number",
      "without viscosity a steady state is not unique. Model = relaxation finds ideal equilibria");
    refuse(parameters.verification.manufactured_solution != "none",
           "Verification/Manufactured solution",
           "the manufactured solutions change in time");
    refuse(parameters.verification.study != Study::none &&
             parameters.verification.study != Study::mesh,
           "Verification/Study",
           "only a mesh study can end at a steady state");
    for (const auto &plugin : parameters.plugins)
      conflicts.add_if(plugin->varies_in_time() && parameters.physics.model == name,
                       {chosen_by()},
                       "the " + plugin->name + " changes in time, so there is no steady state");
    for (const std::string &parameter : parameters.formulas_in_time)
      refuse(true, parameter.c_str(), "a steady state has no time, so this may not contain t");
  }

  void find_unused(const Parameters &parameters, Objections &unused) const override
  {
    unused.add_if(parameters.physics.model == name,
                  {"Time stepping/Step size",
                   "Time stepping/End time",
                   "Time stepping/CFL number",
                   "Time stepping/Integrator",
                   "Time stepping/Maximum halvings",
                   "Solver/Accuracy"},
                  "Physics/Model is steady, which chooses its own steps");
  }
};

const Registration<SteadyPlugin> registration("steady");
} // namespace
} // namespace helicity_mhd
