#pragma once

#include <helicity_mhd/de_rham/vectors.h>
#include <helicity_mhd/schemes/relative_change.h>

#include <map>
#include <optional>

namespace helicity_mhd
{
/// The fields at one time inside a step: the midpoint, or a Gauss point.
struct Stage
{
  double time = 0;
  double step_size = 0;
  /// The factor of this stage's own rates in its values; diffusion is implicit to that extent.
  double implicit_step = 0;

  /// The fields of the state at this time.
  BlockVector values;
  /// Their time derivatives under the same names, and then the auxiliary fields.
  BlockVector unknowns;

  /// Loads that Scheme::prepare() sets. Empty means zero.
  Vector force, electric_source, constraint, outside_current;
  /// The loads of H and j at the guess from which the stage is solved, if Scheme::anchor() has set
  /// them. The equations then evaluate only the loads of what has been added to B since.
  Vector anchored_H, anchored_j;
  /// Behind a vacuum, all of the load of j that is not C^T M2 B. It follows the field, so the
  /// equations of j set it.
  mutable Vector exterior_current;

  /// By name, what each unknown that is NamedField::part_of a rate adds to that field's value.
  std::map<std::string, Vector> increments;
  /// Stays empty.
  Vector nothing;
  /// For a preconditioner. The first leaves out of the residuals what depends on sums over the
  /// whole mesh. The second asks for inverses that do not iterate, and so are linear maps.
  bool is_local = false, is_linear = false;
  /// The flow, if it is not that of the state. Only the output then needs the vorticity.
  Vector given_flow;
  bool needs_vorticity = true;
  /// The force's load on a velocity of three scalar blocks.
  BlockVector force_components;
  /// Further loads, which terms keep under names of their own.
  std::map<std::string, Vector> loads;
  /// The squared L2 norm of the speed that given loads would cause in one step.
  double squared_impulse = 0;

  /// By name, this rank's share of the squared L2 norm of each unknown's last correction.
  std::map<std::string, double> squared_corrections;
  /// For each field of the state, its share of the last Scheme::relative_change().
  std::map<std::string, double> relative_changes;
  Yardstick for_flow, for_field;
  /// Of the fields that a sweep's change is measured against, once they have settled.
  std::optional<std::array<double, 4>> squared_sizes;

  /// The part of the load of j that stays the same through the sweeps.
  const Vector &given_current() const
  {
    return anchored_j.size() > 0 ? anchored_j : outside_current;
  }

  const Vector &pressure() const { return unknowns.block("P"); }

  /// A copy of the time derivatives.
  BlockVector rates() const
  {
    BlockVector result = values;
    for (unsigned int b = 0; b < result.n_blocks(); ++b)
      result.block(b) = unknowns.block(b);
    return result;
  }
};

/// Those equations of a stage that determine some of its unknowns, once the others are given.
struct Equations
{
  /// Sets their blocks of @p r, which is laid out like the unknowns, to what they still lack. It
  /// may use what the scheme's earlier equations have left there.
  using Residual = std::function<void(const Stage &, BlockVector &r)>;
  Residual residual;

  /// Corrects their unknowns, so that the residual falls by about @p reduction, and sets
  /// Stage::squared_corrections.
  std::function<void(Stage &, BlockVector &r, double reduction)> add_inverse;

  /// The names of those, for Newton's method.
  std::vector<std::string> unknowns{};
};

/// Of a state, or of the rates in Stage::unknowns, if the velocity is one block.
template <typename Blocks>
auto &velocity_of(Blocks &state)
{
  return state.block(0);
}

/// A, or B in a scheme without a potential. Blocks without names have it last.
template <typename Blocks>
auto &magnetic_part_of(Blocks &state)
{
  return state.has("A")   ? state.block("A")
         : state.has("B") ? state.block("B")
                          : state.block(state.n_blocks() - 1);
}
} // namespace helicity_mhd
