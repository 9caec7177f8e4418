// Krylov solvers behind plain functions, so that they are compiled once.
#pragma once

#include <helicity_mhd/de_rham/vectors.h>

#include <functional>
#include <string>

namespace helicity_mhd
{
/// Overwrites its first argument.
using Operator = std::function<void(Vector &, const Vector &)>;
using BlockOperator = std::function<void(BlockVector &, const BlockVector &)>;

/// A solver stops at whichever of the two residual norms it reaches first.
struct Accuracy
{
  double reduction;
  double absolute = 0;
};

/// Both return the number of iterations, or throw a ConvergenceError that opens with @p name. CG
/// starts from @p x, and measures the residual with @p weights, the matrix's inverse diagonal.
/// MINRES starts from zero, and measures it in the preconditioner's norm. So neither depends on the
/// units or on the cells' proportions.
unsigned int conjugate_gradients(const std::string &name,
                                 const Operator &matrix,
                                 const Operator &preconditioner,
                                 const Vector &weights,
                                 Vector &x,
                                 const Vector &rhs,
                                 const Accuracy &accuracy);
unsigned int minres(const std::string &name,
                    const BlockOperator &matrix,
                    const BlockOperator &preconditioner,
                    BlockVector &x,
                    const BlockVector &rhs,
                    const Accuracy &accuracy);

/// GMRES for a @p matrix that is close to the identity, such as a preconditioned one. It starts
/// from zero, measures the residual with the diagonal @p weights, and keeps a vector for each
/// iteration. Returns the reduction that it has reached.
double gmres(const BlockOperator &matrix,
             const BlockVector &weights,
             BlockVector &x,
             BlockVector rhs,
             double reduction,
             unsigned int most_iterations);

struct Spectrum
{
  double smallest = 1;
  double largest = 1;
};

/// Lanczos estimates for preconditioner x matrix, both from inside. @p mask is zero on slots.
Spectrum estimate_spectrum(const Operator &matrix,
                           const Operator &preconditioner,
                           const Vector &mask,
                           unsigned int n_iterations);
} // namespace helicity_mhd
