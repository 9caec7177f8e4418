#pragma once

#include <helicity_mhd/time_stepping/methods.h>

namespace helicity_mhd
{
/// Solver/Accuracy = discretization. It ends a step's iteration once that is more accurate than the
/// step itself, and a small correction restores the invariants. If none does, the iteration goes on
/// to its tolerance, and the guard sees the uncorrected state.
class EarlyStop
{
public:
  EarlyStop(Scheme &scheme, const RungeKuttaMethod &method, double tolerance);

  /// If the step @p may_hide_motion from MovingParts, no change is small just beside the whole
  /// fields.
  void begin_step(const BlockVector &state, bool may_hide_motion);

  /// Turns a copy of the state into the one after the step, and returns the predicted change.
  using Finish = std::function<Balance(BlockVector &)>;

  /// After a sweep with the given relative change: whether the step can end. A change of zero says
  /// that the iteration has converged. If so, it has set
  /// @p state to the corrected result, and added to @p predicted.
  bool try_to_end(const std::vector<Stage> &stages,
                  double change,
                  const Finish &finish,
                  BlockVector &state,
                  Balance &predicted);

  /// Whether this step should be able to do without a correction.
  bool expects_no_correction() const { return is_audited || !was_corrected; }

  /// After a step, however it ended.
  void end_step(const Stage &stage);

  /// The next step may correct no more than the guard would let pass.
  void audit() { is_audited = true; }

  /// The next step's error must be smaller by this @p share. Later ones ease off again.
  void tighten(const double share) { strictness = std::min(strictness, share); }

  /// Of the last step, over its increment.
  double correction = 0;

private:
  /// For each field of the state, L2 norms over the step.
  struct Sizes
  {
    double change, increment, allowed;
  };
  std::vector<Sizes> measure(const std::vector<Stage> &stages, const BlockVector &state) const;

  Scheme &scheme;
  const RungeKuttaMethod &method;
  const double tolerance;
  double negligible = 0;
  /// The diagonals of the mass matrices.
  std::vector<Vector> weights;

  /// The invariants that the state should have, and a checksum of the state that has them.
  Balance expected;
  std::optional<std::uint64_t> checksum;
  BlockVector next, last_rates;
  double last_step_size = 0;

  /// The last ratio of two sweeps' changes, and the last change of this step.
  double contraction = 0.5, last_change = 0;
  /// Below 1 after corrections have failed.
  double strictness = 1;
  /// The change that a sweep of this step must reach before a correction is tried again.
  double ceiling = 0;
  bool is_audited = false, was_corrected = false;
};
} // namespace helicity_mhd
