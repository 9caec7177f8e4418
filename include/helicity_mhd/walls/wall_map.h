// Between closed walls, u, H, omega and j lie in the edge space V, and E in its subspace V0, which
// has no trace on conducting walls. One map X, from loads on V0 to fields in V, keeps all three
// laws. With any linear R from V onto V0 that is the identity there, and b = K B:
//
//   H = inv(M1) b        w = R H        D = H - inv(M1) R^T b
//   X l = inv(M1) R^T l + D (w . l) / (w . b)                    so that X b = H
//
//   omega = X (K C u)        j = X (C^T M2 B)        dA/dt = X^T T(u, H)
#pragma once

#include <helicity_mhd/schemes/term.h>
#include <helicity_mhd/solvers/subspace.h>

namespace helicity_mhd
{
/// For each of omega, H and j.
template <typename T>
struct Auxiliaries
{
  T omega, H, j;
};

class WallMap
{
public:
  /// With @p plain_vorticity, omega = inv(M1) K C u, which no-slip walls need to be accurate.
  WallMap(LinearSolvers &solvers, Subspace &interior, const bool plain_vorticity)
    : complex(solvers.complex)
    , solvers(solvers)
    , interior(interior)
    , plain_vorticity(plain_vorticity)
  {}
  virtual ~WallMap() = default;

  /// Of its own unknowns, which are a stage's last blocks.
  virtual std::vector<const Space *> spaces() const = 0;

  /// Improves omega, H and j from their @p loads, which it may change. Returns this rank's shares
  /// of the squared corrections.
  virtual Auxiliaries<double>
  improve(Stage &stage, const StageFields &x, Auxiliaries<Vector> &loads, double reduction) = 0;

  /// After improve(): turns the load @p t into M1 X^T t. It may leave that to the caller, and
  /// return X^T t itself.
  virtual const Vector *transpose(Stage &stage, Vector &t, double reduction) = 0;

  /// For a load on V0 in Ohm's law, this rank's shares of the products of the rate that it gives
  /// with the @p loads. @p rate is what all such loads together give, with X^T t.
  virtual Auxiliaries<double> work(const Stage &stage,
                                   const StageFields &x,
                                   const Auxiliaries<Vector> &loads,
                                   const Vector &load,
                                   const Vector &rate) = 0;

protected:
  /// Turns @p load into load - M1 @p field.
  void subtract_mass(Vector &load, const Vector &field) const;

  /// 1 / (w . b), or 0 where H has no part in V0, and the term is dropped.
  static double inverse_or_zero(const double w_b, const double squared_H)
  {
    return w_b > 1e-14 * squared_H && w_b > 0 ? 1 / w_b : 0;
  }

  const DeRhamComplex &complex;
  LinearSolvers &solvers;
  Subspace &interior;
  const bool plain_vorticity;
};

/// R is the L2 projection at degree 1, and that of radau.h above.
std::unique_ptr<WallMap>
make_wall_map(LinearSolvers &solvers, Subspace &interior, bool plain_vorticity);
} // namespace helicity_mhd
