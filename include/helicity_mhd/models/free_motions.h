#pragma once

#include <helicity_mhd/schemes/scheme.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
/// The rigid motions that no wall resists: along a periodic direction, or round the axis of a round
/// vessel, if all its walls are slip walls. Advection, viscosity and a field that is sealed in
/// exert no net force on them, but their discrete forms do, by the error of the mesh. In the very
/// long steps of a steady search, that error would decide the mean flow.
class FreeMotions
{
public:
  /// Collective, as is all else.
  FreeMotions(const Parameters &parameters, Scheme &scheme);

  bool empty() const { return motions.empty(); }

  /// Takes those errors from the @p residual of the momentum equation, and returns their load.
  Vector cancel_errors(const Stage &stage, Vector &residual) const;

  /// A rough solve moves them a little, and nothing would move them back. This solves their own
  /// equations exactly. @p residual evaluates the momentum equation for the present @p u_t.
  void undo_drift(Vector &u_t, const std::function<const Vector &()> &residual) const;

private:
  bool is_sealed() const;

  Scheme &scheme;
  /// They are orthonormal.
  std::vector<Vector> motions, loads;
  /// The terms that may exert a true net force, besides the body force.
  std::vector<std::unique_ptr<Term>> further_terms;
  /// For each of those and each motion, whether that force is only the error of the mesh.
  std::vector<std::vector<bool>> is_symmetric;
};
} // namespace helicity_mhd
