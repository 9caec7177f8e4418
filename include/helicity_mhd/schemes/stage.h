#pragma once

#include <helicity_mhd/de_rham/vectors.h>
#include <helicity_mhd/schemes/relative_change.h>

#include <map>
#include <optional>

namespace helicity_mhd
{
/// The equations at one time inside a step: the midpoint, or a Gauss point. The integrators see
/// only blocks, and each scheme gives them their names.
struct Stage
{
  double time = 0;
  double step_size = 0;
  /// The factor of this stage's own rates in its values; diffusion is implicit to that extent.
  double implicit_step = 0;

  /// The state's blocks at this time.
  BlockVector values;
  /// Their time derivatives, then P, then the scheme's auxiliary fields.
  BlockVector unknowns;

  /// Loads that Scheme::prepare() sets. Empty means zero.
  Vector force, electric_source, constraint;
  /// The force's load on a velocity of three scalar blocks.
  BlockVector force_components;
  /// Further loads, which terms and walls keep under names of their own.
  std::map<std::string, Vector> loads;
  /// The squared L2 norm of the speed that given loads would cause in one step.
  double squared_impulse = 0;

  Yardstick for_flow, for_field;
  /// Of the fields that a sweep's change is measured against, once they have settled.
  std::optional<std::array<double, 4>> squared_sizes;

  const Vector &pressure() const { return unknowns.block(values.n_blocks()); }
};

/// Of a state, or of the rates in Stage::unknowns, if the velocity is one block.
template <typename Blocks>
auto &velocity_of(Blocks &state)
{
  return state.block(0);
}

/// A state's last block: A, or B in a scheme without a potential.
template <typename Blocks>
auto &magnetic_part_of(Blocks &state)
{
  return state.block(state.n_blocks() - 1);
}
} // namespace helicity_mhd
