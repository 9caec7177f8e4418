// Between closed walls, u, H, omega and j lie in the edge space V, and E in its subspace V0, which
// has no trace on conducting walls. One map X, from loads on V0 to fields in V, keeps all three
// laws. With any linear R from V onto V0 that is the identity there, and b = K B:
//
//   H = inv(M1) b        w = R H        D = H - inv(M1) R^T b
//   X l = inv(M1) R^T l + D (w . l) / (w . b)                    so that X b = H
//
//   dA/dt = X^T (T(u, H) - M1 e) + e + inv(M0) (the terms' loads)
//
// Here e is the trace of footpoints.h, or zero. Behind a pseudo-vacuum wall the load of j gains the
// outside_current(). No-slip walls take omega = inv(M1) K C u, which they need to be accurate. With
// thin conducting walls, j and dA/dt have the CurrentMass in the place of M1.
#pragma once

#include <helicity_mhd/walls/footpoints.h>
#include <helicity_mhd/walls/wall_map.h>

namespace helicity_mhd
{
/// The integral of (n x B_outside) . v over the pseudo-vacuum walls, as a load on V0. Empty without
/// an outside field.
Vector outside_current(const Scheme &scheme, double time);

/// All that does not depend on the choice of R.
class ClosedWalls : public WallMap
{
public:
  ClosedWalls(Scheme &scheme, const Terms &terms);

  void prepare(Stage &stage) const override;
  const Vector &plain(const Vector &) const override { return none; }
  Vector &interior_loads(BlockVector &) override { return of_terms = 0; }
  Balance
  balance_rates(const Stage &stage, const Equations::Residual &loads, BlockVector &r) override;
  std::vector<std::string> budget_columns() const override;

  /// Moves the trace of A into the potential field, and fixes the gauge where it matters.
  Balance settle(BlockVector &state, const Invariants &before) override;
  const Footpoints *footpoints() const override { return drags() ? &*dragged : nullptr; }

protected:
  /// Runs the scheme's @p loads of Ohm's law, and returns their block as T(u, H) - M1 e.
  Vector &ideal_load(const Equations::Residual &loads, const Stage &stage, BlockVector &r);

  /// Turns @p t = M1 X^T (that load) into the residual. On the walls that is e - dA/dt.
  void finish_residual(const Stage &stage, Vector &t) const;
  void add_rate(Stage &stage, const BlockVector &r, double reduction);

  /// add_mass_inverse() for the @p plain fields, and the same with the CurrentMass for @p current.
  void improve_currents(LinearSolvers &in_space,
                        const std::vector<std::string> &plain,
                        const std::string &current,
                        Stage &stage,
                        const BlockVector &r,
                        double reduction) const;

  /// This rank's share of a . c_w M_wall b, and of what that matrix takes from the products of
  /// dA/dt with the loads of omega and H.
  double product_on_walls(const Vector &a, const Vector &b) const;
  virtual std::array<double, 2> lost_in_thin_walls(const Stage &stage) const = 0;

  /// For a load on V0 in Ohm's law, this rank's shares of the products of the rate that it gives
  /// with the blocks omega, H and j of @p loads.
  virtual std::array<double, 3>
  work(const Stage &stage, const BlockVector &loads, const Vector &load) = 0;

  /// 1 / (w . b), or 0 where H has no part in V0 beyond round-off, and the term is dropped.
  static double inverse_or_zero(const double w_b, const double squared_H)
  {
    constexpr double round_off = 1e-14;
    return w_b > round_off * squared_H && w_b > 0 ? 1 / w_b : 0;
  }

  Subspace &interior;
  const bool plain_vorticity;
  /// Whether any term adds to Ohm's law.
  const bool has_ohm_terms;
  /// e
  Vector trace;

private:
  bool drags() const { return dragged && scheme.harmonic.field.size() > 0; }
  bool moves_the_reference() const { return drags() || !scheme.walls.pseudo_vacuum.empty(); }

  std::optional<Footpoints> dragged;
  const Vector none;
  Vector of_terms = complex.edges.make_vector();
};

/// R is the L2 projection, which serves at degree 1, or that of radau.h.
std::unique_ptr<WallMap> make_projection_map(Scheme &scheme, const Terms &terms);
std::unique_ptr<WallMap> make_moment_map(Scheme &scheme, const Terms &terms);
} // namespace helicity_mhd
