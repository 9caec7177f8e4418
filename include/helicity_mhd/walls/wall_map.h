#pragma once

#include <helicity_mhd/schemes/scheme.h>
#include <helicity_mhd/schemes/term.h>
#include <helicity_mhd/walls/curl_free_fields.h>

namespace helicity_mhd
{
/// The map X from loads to the fields omega, H and j, whose transpose gives dA/dt:
///
///     omega = X (K C u)      H = X (K B)      j = X (C^T M2 B)      dA/dt = X^T T(u, H)
///
/// This class is that of open walls and periodic sides, where X = inv(M1). ClosedWalls changes it.
class WallMap
{
public:
  WallMap(Scheme &scheme, const Terms &terms)
    : scheme(scheme)
    , complex(scheme.complex)
    , solvers(scheme.solvers)
    , terms(terms)
    , current_mass(complex, scheme.walls)
  {}
  virtual ~WallMap() = default;

  /// Unknowns of its own.
  virtual std::vector<NamedField> fields() const { return {}; }
  virtual void prepare(Stage &) const {}

  /// What the scheme's loops multiply by M1 and take from the load of @p unknown. That gives its
  /// residual in one pass where X = inv(M1). Elsewhere it is empty, and they give the loads.
  virtual const Vector &plain(const Vector &unknown) const { return unknown; }

  /// Where the terms add those loads of Ohm's law that are not electromotive.
  virtual Vector &interior_loads(BlockVector &r) { return r.block("A"); }

  /// The equations of omega, H and j, and those of dA/dt, from the scheme's @p loads.
  virtual std::vector<Equations> projections(const Equations::Residual &loads);
  virtual std::vector<Equations> induction(const Equations::Residual &loads);

  /// This rank's share of the terms' work, and of what enters through the walls. It may evaluate
  /// the @p loads of the projections into @p r.
  virtual Balance
  balance_rates(const Stage &stage, const Equations::Residual &loads, BlockVector &r);

  /// As in Scheme.
  virtual std::vector<std::string> budget_columns() const { return {}; }
  virtual Balance settle(BlockVector &, const Invariants &) { return {}; }
  virtual const Footpoints *footpoints() const { return nullptr; }

  /// Those of V0, which are found when they are first needed. Collective.
  CurlFreeFields &curl_free_fields();

protected:
  StageFields named(const Stage &stage) const { return stage_fields(stage, scheme.harmonic.field); }

  /// Adds to @p A_t the correction for a @p residual of Ohm's law, with the terms' implicit part.
  /// Both are of V0. Returns this rank's share of its square.
  double solve_ohm(Stage &stage, Vector &A_t, const Vector &residual, double reduction);

  Scheme &scheme;
  const DeRhamComplex &complex;
  LinearSolvers &solvers;
  const Terms &terms;
  const CurrentMass current_mass;

private:
  std::optional<CurlFreeFields> curl_free;
};

/// The one for the scheme's walls and degree.
std::unique_ptr<WallMap> make_wall_map(Scheme &scheme, const Terms &terms);
} // namespace helicity_mhd
