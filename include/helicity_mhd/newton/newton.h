#pragma once

#include <helicity_mhd/newton/jacobian_inverse.h>

namespace helicity_mhd
{
/// Newton's method for the equations of some stages. GMRES solves its linear systems, with
/// differences of the residual for the Jacobian. All of it is collective.
class Newton
{
public:
  Newton(StageEquations equations, const Parameters::Solver &parameters);
  Newton(const Newton &) = delete;

  struct Iterate
  {
    /// Of the correction, over that of the solution.
    double size;
    /// The next correction over this one, as the preconditioner sees them.
    double contraction;
    /// By what GMRES has reduced its residual, and in how many iterations.
    double reduction;
    unsigned int n_iterations;
  };

  /// Corrects the stages' unknowns once. GMRES aims at the given @p reduction.
  Iterate iterate(double reduction);

  /// Iterates to the tolerance, and returns the iterations of GMRES. Throws a ConvergenceError.
  unsigned int solve();

  /// Below this size, corrections that have stopped falling are round-off.
  static constexpr double largest_round_off = 1e-8;

  bool is_direct() const { return direct; }

  const StageEquations equations;

private:
  void set_weights(const BlockVector &x, const BlockVector &guess);
  double size_of(const BlockVector &correction, bool all_blocks) const;
  Iterate solve_linear(BlockVector &correction, const BlockVector &r, double reduction);
  bool change_the_inverse(bool is_fresh, const BlockVector &r);

  const Parameters::Solver parameters;
  bool direct, may_turn_direct;
  std::unique_ptr<JacobianInverse> inverse;
  bool wants_renewal = false;
  BlockVector weights;
};

/// What the direct solver would cost for @p n_cells in the plane of a problem with @p n_planar
/// planar directions.
struct DirectCost
{
  DirectCost(double n_cells, unsigned int degree, std::size_t n_planar, double n_edge_fields);

  /// Whether it is faster than the iteration, and whether it is worth a try once that has failed.
  bool is_cheap, is_possible;
  /// Between all ranks.
  double bytes;
};
} // namespace helicity_mhd
