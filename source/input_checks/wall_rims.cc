// A conducting wall that moves takes its flux along. Where it ends at a conductor at rest, that
// flux has nowhere to go, and the problem has no solution.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/input_checks/input_checks.h>
#include <helicity_mhd/walls/footpoints.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
/// The share of a wall's largest transport of flux that may cross its rim. A Gaussian vortex has
/// 11% where the rim is 1.5 of its radii away, and 2% at two radii.
constexpr double largest_tail = 0.12;

std::string describe(const Footpoints::Transport &transport, const Scheme &scheme)
{
  return fmt::format(
    "the conducting wall {} carries magnetic flux across its rim, at {:.0f}% of the largest rate "
    "on "
    "it. The conductor at rest beyond the rim cannot take flux, so it piles up there. Let "
    "Walls/Velocity vanish where the field crosses the wall at its rim, make that direction "
    "periodic, or list the wall in Walls/Pseudo-vacuum.",
    text::quote(name_of(transport.boundary, scheme.complex.mesh.shape())),
    100 * transport.across_rim / transport.largest);
}

Vector field_of(const Scheme &scheme, const BlockVector &state)
{
  return magnetic_field(scheme.complex, scheme.harmonic, magnetic_part_of(state));
}
} // namespace

void check_wall_rims(const Parameters &parameters, const Scheme &scheme, const BlockVector &state)
{
  if (scheme.footpoints() == nullptr)
    return;
  const Vector B = field_of(scheme, state);
  const double duration = parameters.time_stepping.end_time;
  Footpoints::Transport worst;
  for (std::size_t k = 0; k <= (scheme.problem.walls_depend_on_time ? n_checked_times : 0); ++k)
  {
    const Footpoints::Transport now =
      scheme.footpoints()->transport(B, duration * static_cast<double>(k) / n_checked_times);
    const double largest = std::max(worst.largest, now.largest);
    if (now.across_rim > worst.across_rim)
      worst = now;
    worst.largest = largest;
  }
  if (worst.across_rim > largest_tail * worst.largest)
    throw InputError("Walls/Moving: " + describe(worst, scheme));
}

std::string wall_rim_warning(const Scheme &scheme, const BlockVector &state, const Clock &clock)
{
  if (scheme.footpoints() == nullptr)
    return "";
  const Footpoints::Transport now =
    scheme.footpoints()->transport(field_of(scheme, state), clock.time);
  if (!(now.across_rim > largest_tail * now.largest))
    return "";
  return fmt::format(
    "Warning: at step {} flux has reached the end of a moving wall, and the fields "
    "are wrong from here on: {}",
    clock.step,
    describe(now, scheme));
}
} // namespace helicity_mhd
