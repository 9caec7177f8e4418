#include <helicity_mhd/simulation/resolution_watch.h>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace helicity_mhd
{
bool ResolutionWatch::observe(const double unresolved,
                              const double limit,
                              const std::uint64_t step,
                              const bool is_last)
{
  constexpr double round_off = 1e-20;
  if (least > 1)
    return false;
  least = std::min(least, unresolved);
  const double before = std::exchange(last, step == 0 && unresolved < round_off ? 2 : unresolved);
  const bool may_recover = before > 1 || (unresolved < before && !is_last);
  if (may_recover || !(unresolved > limit && unresolved > 3 * least))
    return false;
  least = 2;
  return true;
}

double resolution_limit(const unsigned int degree, const bool can_ring)
{
  // The higher the degree, the farther below the mesh's shortest wave lie those that ring, and the
  // less they count. Each limit goes with an error of 10 to 20% in a wave on a strong field.
  return !can_ring || degree <= 2 ? 0.02 : degree == 3 ? 2e-3 : 5e-4;
}

std::string lost_resolution_warning(const double unresolved,
                                    const std::uint64_t step,
                                    const std::string &other_remedy)
{
  return fmt::format(
    "Warning: at step {} the run has lost its resolution: {:.3g}% of the fields' variation is at "
    "the grid scale (the column 'unresolved'). The invariants hold, but the fields may be wrong. "
    "Refine the mesh{}.",
    step,
    100 * unresolved,
    other_remedy.empty() ? "" : ", or " + other_remedy);
}
} // namespace helicity_mhd
