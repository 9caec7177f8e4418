#pragma once

#include <helicity_mhd/solvers/krylov.h>

#include <cmath>

namespace helicity_mhd
{
/// The Chebyshev iteration: step = of_step * step + of_residual * (preconditioned residual).
/// It needs no reductions, and a fixed number of steps is a symmetric linear operator.
class ChebyshevRecurrence
{
public:
  explicit ChebyshevRecurrence(const Spectrum &spectrum = {})
    : of_residual(2 / (spectrum.largest + spectrum.smallest))
    , centre(1 / of_residual)
    , radius(spectrum.largest - centre)
    , rho(radius / centre)
  {}

  void advance()
  {
    const double denominator = 2 * centre - radius * rho;
    of_step = rho * radius / denominator;
    of_residual = 2 / denominator;
    rho = radius / denominator;
  }

  unsigned int steps_for(const double reduction) const
  {
    return std::max(1U,
                    static_cast<unsigned int>(
                      std::ceil(std::acosh(1 / reduction) / std::acosh(centre / radius))));
  }

  double of_step = 0;
  double of_residual;

private:
  double centre, radius, rho;
};

/// Sets @p x by as many steps as @p reduction needs.
inline void iterate_chebyshev(const Operator &matrix,
                              const Operator &preconditioner,
                              const Spectrum &spectrum,
                              const double reduction,
                              Vector &x,
                              const Vector &rhs)
{
  ChebyshevRecurrence recurrence(spectrum);
  const unsigned int n_steps = recurrence.steps_for(reduction);
  preconditioner(x, rhs);
  combine(x, recurrence.of_residual, x, 0);
  if (n_steps == 1)
    return;

  Vector step = x, residual = zero_like(x), update = zero_like(x);
  for (unsigned int k = 1; k < n_steps; ++k)
  {
    matrix(residual, x);
    combine(residual, 1, rhs, -1);
    preconditioner(update, residual);
    recurrence.advance();
    combine(step, recurrence.of_residual, update, recurrence.of_step);
    combine(x, 1, step);
  }
}
} // namespace helicity_mhd
