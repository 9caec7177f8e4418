#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/solvers/anderson.h>

#include <fmt/format.h>

namespace helicity_mhd
{
unsigned int FixedPointIteration::solve(const FixedPointProblem &problem)
{
  constexpr double slow_contraction = 0.3;
  // Solving the inner systems better than this saves no time.
  constexpr double reduction = 0.04;
  // On fine meshes round-off in j keeps the change from falling much below this.
  constexpr double round_off = 1e-11;

  Anderson anderson(problem);
  bool accelerated = start_accelerated;
  double change = 0, first_change = 0, excess = 0, best = Parameters::infinity;
  unsigned int iteration = 0, best_iteration = 0;
  while (iteration++ < parameters.maximum_iterations)
  {
    change = accelerated ? anderson.sweep(reduction) : problem.sweep(reduction);
    const auto weak = problem.weak_change ? problem.weak_change() : FixedPointProblem::WeakChange();
    const double previous =
      std::exchange(excess, std::max(change / parameters.tolerance, weak.over_allowed));
    if (iteration == 1)
      first_change = change;
    if (!std::isfinite(change) || change > 1e6 * std::max(1., first_change))
      break;
    if (excess < 0.8 * best)
    {
      best = excess;
      best_iteration = iteration;
    }

    // The further a weak part is from its estimated round-off, the longer it must have stalled.
    const double noise = weak.over_allowed <= 1 ? 0 : weak.over_round_off;
    const bool is_small = change < std::max(round_off, parameters.tolerance);
    const bool stalled =
      is_small && noise < 1e3 && iteration >= best_iteration + (noise < 10 ? 4 : 15);
    if (excess <= 1 || stalled)
    {
      start_accelerated = accelerated && iteration > 10;
      return iteration;
    }

    if (accelerated)
      anderson.mix();
    else if (iteration > 2 && excess > slow_contraction * previous && !(is_small && noise < 10))
      accelerated = true;
  }

  start_accelerated = true;
  const std::string cause =
    iteration > parameters.maximum_iterations
      ? fmt::format("did not converge: the fields still changed by {:.2g} after {} iterations "
                    "(Solver/Maximum iterations)",
                    excess * parameters.tolerance,
                    parameters.maximum_iterations)
      : fmt::format("{} in iteration {}",
                    std::isfinite(change) ? "diverged"
                                          : "met a value that is not finite (NaN or overflow)",
                    iteration);
  throw ConvergenceError("The nonlinear iteration " + cause);
}
} // namespace helicity_mhd
