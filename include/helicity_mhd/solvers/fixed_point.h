#pragma once

#include <helicity_mhd/parameters/parameters.h>
#include <helicity_mhd/solvers/nonlinear_solver.h>

namespace helicity_mhd
{
/// On fine meshes, round-off in j keeps a sweep's change from falling much below this.
constexpr double least_change = 1e-11;

/// Sweeps until the change is small. While plain sweeps with rough inner solves contract quickly,
/// nothing is cheaper. Once they do not, it turns on Anderson acceleration.
/// (KINSOL cannot be switched on halfway, nor mix vectors that its norm does not see.)
class FixedPointIteration : public NonlinearSolver
{
public:
  explicit FixedPointIteration(const Parameters::Solver &parameters)
    : parameters(parameters)
  {}

  unsigned int solve(const NonlinearProblem &problem) override;

private:
  const Parameters::Solver parameters;
  bool start_accelerated = false;
};
} // namespace helicity_mhd
