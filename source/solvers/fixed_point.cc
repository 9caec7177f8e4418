#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/solvers/anderson.h>
#include <helicity_mhd/solvers/fixed_point.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
/// Solving the inner systems better than this saves no time.
constexpr double reduction = 0.04;
/// Anderson's method pays for itself once a sweep leaves more than this share of the change. A
/// solve that still took more sweeps than the second number starts the next one with it.
constexpr double slow_contraction = 0.3;
constexpr unsigned int many_sweeps = 10;
/// An iteration whose change has grown so much does not come back.
constexpr double divergence = 1e6;

/// A step is solved once its change is below the tolerance, or round-off keeps it from falling.
class StoppingRule
{
public:
  explicit StoppingRule(const double tolerance)
    : tolerance(tolerance)
  {}

  void observe(const double change, const NonlinearProblem::WeakChange &weak)
  {
    excess = std::max(change / tolerance, weak.over_allowed);
    n_stalled = excess < progress * best ? 0 : n_stalled + 1;
    best = n_stalled == 0 ? excess : best;
    over_round_off = !(change < std::max(least_change, tolerance)) ? Parameters::infinity
                     : weak.over_allowed > 1                       ? weak.over_round_off
                                                                   : 0;
  }

  bool is_at_round_off() const { return over_round_off < near; }
  bool is_met() const
  {
    return excess <= 1 || (is_at_round_off() && n_stalled >= short_stall) ||
           (over_round_off < far && n_stalled >= long_stall);
  }

  /// The last change over what is allowed.
  double excess = 0;

private:
  /// A sweep has stalled unless it cuts the least change so far to this share.
  static constexpr double progress = 0.8;
  /// A weak part's round-off is only estimated. The further its change lies above that estimate,
  /// the longer it must have stalled.
  static constexpr double near = 10, far = 1e3;
  static constexpr unsigned int short_stall = 4, long_stall = 15;

  const double tolerance;
  double best = Parameters::infinity, over_round_off = 0;
  unsigned int n_stalled = 0;
};
} // namespace

unsigned int FixedPointIteration::solve(const NonlinearProblem &problem)
{
  Anderson anderson(problem);
  StoppingRule rule(parameters.tolerance);
  bool accelerated = start_accelerated;
  double change = 0, first_change = 0;
  unsigned int iteration = 0;
  while (iteration++ < parameters.maximum_iterations)
  {
    change = accelerated ? anderson.sweep(reduction) : problem.sweep(reduction);
    const double previous = rule.excess;
    const NonlinearProblem::WeakChange weak = problem.weak_change();
    rule.observe(change, weak);
    if (iteration == 1)
      first_change = change;
    if (!std::isfinite(change) || change > divergence * std::max(1., first_change))
      break;
    if (rule.is_met() || (weak.over_allowed <= 1 && problem.will_do(change)))
    {
      start_accelerated = accelerated && iteration > many_sweeps;
      return iteration;
    }

    if (accelerated)
      anderson.mix();
    else
      accelerated =
        iteration > 2 && rule.excess > slow_contraction * previous && !rule.is_at_round_off();
  }

  start_accelerated = true;
  const std::string cause =
    iteration > parameters.maximum_iterations
      ? fmt::format("did not converge: the fields still changed by {:.2g} after {} iterations "
                    "(Solver/Maximum iterations)",
                    rule.excess * parameters.tolerance,
                    parameters.maximum_iterations)
      : fmt::format("{} in iteration {}",
                    std::isfinite(change) ? "diverged"
                                          : "met a value that is not finite (NaN or overflow)",
                    iteration);
  throw ConvergenceError("The nonlinear iteration " + cause);
}
} // namespace helicity_mhd
