#pragma once

#include <helicity_mhd/schemes/scheme.h>
#include <helicity_mhd/walls/footpoints.h>
#include <helicity_mhd/walls/wall_map.h>

namespace helicity_mhd
{
/// The integral of (n x B_outside) . v over the pseudo-vacuum walls, as a load on V0. Empty without
/// an outside field.
Vector outside_current(const Scheme &scheme, double time);

/// What closed walls change in the conservative scheme's magnetic half. With the map X of
/// wall_map.h, and the trace e of footpoints.h or zero,
///
///     dA/dt = X^T (T(u, H) - M1 e) + e + inv(M0) (the terms' loads)
///
/// Behind a pseudo-vacuum wall the load of j gains the outside_current().
class ClosedWalls
{
public:
  /// @p has_ohm_terms says whether any term adds to Ohm's law.
  ClosedWalls(Scheme &scheme, bool has_ohm_terms);

  std::vector<const Space *> auxiliary_spaces() const { return map->spaces(); }

  void prepare(Stage &stage) const;
  static const Vector &outside_current_of(const Stage &stage, const Vector &none);

  /// From the loads K C u, K B and C^T M2 B, which it changes.
  Auxiliaries<double> improve_auxiliaries(Stage &stage,
                                          const StageFields &x,
                                          Auxiliaries<Vector> &loads,
                                          double reduction);

  /// Turns @p t = T(u, H) into the ideal residual of Ohm's law.
  void make_residual(Stage &stage, const StageFields &x, Vector &t, double reduction);

  /// After that and the terms. Returns this rank's share of the squared correction of dA/dt.
  double improve_induction(const EdgeSystem &whole, double reduction);

  /// This rank's share of the work of the @p terms, and of what enters through the walls. @p t is
  /// needed only with no-slip walls.
  Balance balance_rates(const Stage &stage,
                        const StageFields &x,
                        Auxiliaries<Vector> loads,
                        const Vector &t,
                        const Terms &terms) const;

  /// Whether settle() has anything to do.
  bool moves_the_reference() const { return drags() || !scheme.walls.pseudo_vacuum.empty(); }

  /// Moves the trace of A into the potential field, and fixes the gauge where it matters.
  void settle(Vector &A) const;

  /// Null unless a moving wall drags field lines.
  const Footpoints *dragged_footpoints() const { return drags() ? &*footpoints : nullptr; }

private:
  bool drags() const { return footpoints && scheme.harmonic.field.size() > 0; }

  Scheme &scheme;
  const DeRhamComplex &complex;
  Subspace &interior;
  const std::unique_ptr<WallMap> map;
  const bool has_ohm_terms;
  std::optional<Footpoints> footpoints;

  /// What make_residual() has already done to dA/dt.
  double squared_correction = 0;
  bool is_solved = false;
};
} // namespace helicity_mhd
