#pragma once

#include <helicity_mhd/solvers/linear_solvers.h>

namespace helicity_mhd
{
class WallFriction;

/// Solves the (u, P) block
///
///     [ M1 + tau C^T M2 C   M1 G ] [ u ]   [ f ]
///     [ G^T M1              0    ] [ P ] = [ g ].
///
/// Since C G = 0, the substitution w = u + G P splits it exactly into the edge matrix and the
/// Laplacian G^T M1 G. `schur` solves these two. `minres` takes that as its first guess, and
/// iterates on the block, preconditioned with the same splitting, which leaves eigenvalues near +1
/// and -1. While the guess needs no iteration, only a sample of the solves is looked at.
///
/// The friction of no-slip walls adds to C^T M2 C and spoils the splitting, and so does stiff
/// damping. Both choices then take GMRES. Near the limit of Stokes flow that stalls, and MINRES
/// with a block-diagonal preconditioner takes over.
class VelocityPressureSolver
{
public:
  VelocityPressureSolver(LinearSolvers &solvers, const Parameters::Solver &parameters);

  /// The caller fills this with the residuals f and g. improve() may change them.
  BlockVector residual;
  Vector &momentum() { return residual.block(0); }
  Vector &constraint() { return residual.block(1); }

  /// Null without no-slip walls.
  WallFriction *friction = nullptr;
  /// Its S_u joins the matrix, and the solver iterates, once it is stiff.
  ImplicitDamping damping;

  /// Adds what else the matrix does to u, such as the Coriolis force. It may be empty, and is taken
  /// only where the solver iterates anyway.
  Operator further;

  /// For an outer iteration: where improve() would iterate, it applies only its preconditioner.
  bool only_preconditions = false;

  /// Adds the corrections to @p u and @p P, and improves the @p other system too. Returns this
  /// rank's share of a squared L2 norm of u's correction.
  double improve(Vector &u, Vector &P, double tau, EdgeSystem &other, double reduction);
  double improve(Vector &u, Vector &P, double tau, double reduction);

  /// MINRES for the residual from a zero guess. Returns the number of iterations.
  unsigned int solve_by_minres(double tau, double reduction);

  /// The last solve's result.
  BlockVector correction;

private:
  void split(double tau, double reduction, BlockVector &x, const BlockVector &rhs);
  void project(double tau, BlockVector &x, const BlockVector &rhs);
  void invert_roughly(double tau, BlockVector &x, const BlockVector &rhs);
  bool solve_by_gmres(double tau, double reduction);
  double solve_stiffest(double tau, double reduction);
  void add_beyond_splitting(double tau, Vector &load, const Vector &u) const;
  unsigned int
  iterate(double tau, BlockVector &x, const BlockVector &rhs, const Accuracy &accuracy);
  unsigned int iterate_from_guess(double tau, double reduction);
  bool is_rough(double tau) const;
  bool is_damping_stiff() const;
  void vmult(double tau, BlockVector &dst, const BlockVector &src) const;
  void precondition(double tau, BlockVector &dst, const BlockVector &src);

  LinearSolvers &solvers;
  const Parameters::Solver parameters;
  Vector poisson_rhs;
  /// Of the norm in GMRES.
  BlockVector weights;
  /// How often GMRES has stalled in a row, and the solves for which it is therefore left out.
  unsigned int n_stalls = 0, n_solves_without_gmres = 0;
  unsigned int n_trusted_guesses = 0;
};
} // namespace helicity_mhd
