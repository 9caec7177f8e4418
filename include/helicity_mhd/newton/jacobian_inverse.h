#pragma once

#include <helicity_mhd/newton/stage_equations.h>

namespace helicity_mhd
{
/// A preconditioner for Newton's method: a linear map that turns a residual into roughly the
/// correction that removes it. All of it is collective.
class JacobianInverse
{
public:
  virtual ~JacobianInverse() = default;

  /// Before the systems of an iterate, which the stages hold. Their @p residual is given. A costly
  /// inverse keeps what it has found at an earlier iterate, unless it @p must_renew that. Returns
  /// whether it belongs to this iterate.
  virtual bool set_up(const BlockVector &residual, bool must_renew) = 0;

  /// @p size is roughly that of the result over that of the solution, or 0 if that is not known.
  /// The result may then be rough.
  virtual void apply(BlockVector &correction, const BlockVector &residual, double size) = 0;

  /// Whether it has the equations of all blocks in which @p residual is not zero.
  virtual bool covers(const BlockVector & /*residual*/) const { return true; }

  /// GMRES gives up after so many iterations.
  virtual unsigned int patience() const = 0;
};

/// So many solves with old factors cost about as much as new ones. Without factors, the vectors of
/// GMRES take most of the memory, and their products most of the time.
constexpr unsigned int most_direct_iterations = 40, most_sweep_iterations = 150;

/// Factors the Jacobian, but for the few terms that couple the whole mesh.
std::unique_ptr<JacobianInverse> make_direct_inverse(const StageEquations &equations);

/// One sweep of a shorter step.
std::unique_ptr<JacobianInverse> make_sweep_inverse(const StageEquations &equations);
} // namespace helicity_mhd
