// The full equations, advanced in time.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/models/time_stepping.h>
#include <helicity_mhd/time_stepping/changing_drive.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
/// What made a step fail seldom passes sooner, and each further failure costs many sweeps.
constexpr unsigned int steps_to_keep_halving = 20;

/// Sweeps converge only for steps of a few crossings.
std::string describe_limit(const Scheme &scheme, const BlockVector &state, const double size)
{
  BlockVector at_rest = state;
  velocity_of(at_rest) = 0;
  const double whole = size * scheme.crossing_rate(state),
               of_waves = size * scheme.crossing_rate(at_rest);
  return whole > 1 ? fmt::format(" In such a step, {} the distance between nodes {:.3g} times.",
                                 2 * of_waves > whole ? "the waves cross" : "the flow crosses",
                                 whole)
                   : "";
}

std::string name_of_largest(const std::size_t part)
{
  return part == FieldList::flow       ? "largest flow"
         : part == FieldList::magnetic ? "largest induced field"
                                       : fmt::format("largest field {}", part);
}
} // namespace

void TimeStepping::save(Numbers &numbers) const
{
  numbers["halvings"] = halvings;
  numbers["steps to keep halvings"] = steps_to_keep;
  if (stepping.steady_tolerance > 0)
  {
    numbers["steady steps"] = steady.n_steady_steps;
    for (std::size_t part = 0; part < steady.largest.size(); ++part)
      numbers[name_of_largest(part)] = steady.largest[part];
  }
}

void TimeStepping::load(Numbers &numbers)
{
  halvings = static_cast<unsigned int>(take(numbers, "halvings"));
  steps_to_keep = static_cast<unsigned int>(take(numbers, "steps to keep halvings"));
  // An earlier release stored this, with the applied field in it.
  numbers.erase("largest field");
  // The parameters may have changed, so a resumed run always looks again.
  steady.n_steady_steps = std::min(take(numbers, "steady steps"), SteadyState::steps_needed - 1);
  steady.largest.clear();
  for (std::size_t part = 0; part < 2 || numbers.count(name_of_largest(part)) > 0; ++part)
    steady.largest.push_back(take(numbers, name_of_largest(part)));
}

void TimeStepping::step_in_pieces(Integrator &integrator, const double size, Step &step) const
{
  const double piece = std::ldexp(size, -static_cast<int>(halvings));
  for (std::uint64_t k = 0; k < std::uint64_t{1} << halvings; ++k)
    step.n_iterations += integrator.step(
      step.state, step.clock.time + static_cast<double>(k) * piece, piece, step.change);
}

void TimeStepping::advance(Scheme &scheme, Integrator &integrator, Step &step)
{
  if (stepping.steady_tolerance == 0)
    return step_with_retries(scheme, integrator, step);

  const Stage *earlier = integrator.last_stage();
  const BlockVector earlier_rates = earlier ? earlier->rates() : BlockVector();
  step_with_retries(scheme, integrator, step);

  const Clock &clock = step.clock;
  steady.observe(
    scheme, step.state, *integrator.last_stage(), earlier_rates, stepping.steady_tolerance);
  if (steady.n_steady_steps > 0 && !end_of_changes)
    end_of_changes = last_change_of_drive(scheme, stepping);
  const bool will_change = clock.time - clock.step_size < end_of_changes.value_or(0);
  if (will_change)
    steady.n_steady_steps = 0;

  if (steady.is_reached())
    log.print(fmt::format("Step {}: the fields are steady at t = {:g}.", clock.step, clock.time));
  else if (finished(clock))
    log.print(fmt::format(
      "Warning: the fields are not steady at the end time: {}. Raise End time and --resume.",
      will_change ? "what drives them still changes"
      : !std::isfinite(steady.distance)
        ? "their rate of change is not falling"
        : fmt::format("they may still be {:.2g} of their size from their limit", steady.distance)));
}

void TimeStepping::step_with_retries(Scheme &scheme, Integrator &integrator, Step &step)
{
  const double time = step.clock.time;
  const double size = step.clock.next_step_size(
    stepping, stepping.cfl_number > 0 ? scheme.crossing_rate(step.state) : 0);
  if (!(time + size > time))
    throw ConvergenceError(
      fmt::format("The step size {:g} is too small to advance the time {:g}.", size, time));

  halvings = std::min(halvings, stepping.maximum_halvings);
  if (halvings > 0 && --steps_to_keep == 0)
  {
    --halvings;
    steps_to_keep = steps_to_keep_halving;
  }
  for (;; ++halvings, steps_to_keep = steps_to_keep_halving)
  {
    // A single piece that fails changes nothing.
    const std::optional<Step> before = halvings > 0 ? std::optional(step) : std::nullopt;
    try
    {
      step_in_pieces(integrator, size, step);
      return step.clock.advance(stepping, size);
    }
    catch (const ConvergenceError &error)
    {
      if (before)
        step = *before;
      const double piece = std::ldexp(size, -static_cast<int>(halvings));
      const std::string failure = fmt::format("Step {}, from t = {:g}, failed at size {:g}. {}.{}",
                                              step.clock.step + 1,
                                              time,
                                              piece,
                                              error.what(),
                                              describe_limit(scheme, step.state, piece));
      if (halvings >= stepping.maximum_halvings)
      {
        halvings = steps_to_keep = 0;
        throw ConvergenceError(failure + " Try a smaller Step size or a CFL number.");
      }
      log.print(fmt::format("{} Retrying this step and the next ones in {} pieces.",
                            failure,
                            std::uint64_t{2} << halvings));
    }
  }
}

namespace
{
struct Mhd : ModelPlugin
{
  std::unique_ptr<Model> make(const Parameters &parameters, Log &log) const override
  {
    return std::make_unique<TimeStepping>(parameters.time_stepping, log);
  }
};

const Registration<Mhd> registration("mhd");
} // namespace
} // namespace helicity_mhd
