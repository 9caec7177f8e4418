#include <helicity_mhd/models/descent.h>
#include <helicity_mhd/simulation/resolution_watch.h>

#include <fmt/core.h>

namespace helicity_mhd
{
namespace
{
const char *other_remedy(const Scheme &scheme)
{
  // A relaxation ignores the damping, and its current layers thin as it goes on.
  if (dynamic_cast<const Descent *>(&scheme) != nullptr)
    return ", or stop sooner with a larger Relaxation/Tolerance";
  const std::vector<std::string> columns = scheme.budget_columns();
  const bool is_damped = std::count(columns.begin(), columns.end(), "damped_energy") > 0;
  return !scheme.guarantees().helicities || is_damped ? ""
                                                      : ", or set Discretization/Damping = 0.3";
}
} // namespace

void ResolutionWatch::observe(const double unresolved,
                              const std::uint64_t step,
                              const Scheme &scheme,
                              Log &log)
{
  constexpr double limit = 0.02;
  if (least > 1)
    return;
  least = std::min(least, unresolved);
  if (!(unresolved > limit && unresolved > 3 * least))
    return;

  least = 2;
  log.print(fmt::format(
    "Warning: at step {} the run has lost its resolution: {:.1f}% of the fields' variation is at "
    "the grid scale (the column 'unresolved'). The invariants hold, but the fields may be wrong. "
    "Refine the mesh{}.",
    step,
    100 * unresolved,
    other_remedy(scheme)));
}
} // namespace helicity_mhd
