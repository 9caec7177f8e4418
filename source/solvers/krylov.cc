#include <helicity_mhd/parameters/errors.h>
#include <helicity_mhd/solvers/krylov.h>

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_minres.h>

#include <random>

namespace helicity_mhd
{
namespace
{
constexpr unsigned int maximum_iterations = 10000;

template <typename VectorType>
struct Wrapper
{
  const std::function<void(VectorType &, const VectorType &)> &apply;
  void vmult(VectorType &dst, const VectorType &src) const { apply(dst, src); }
};

template <typename Solver, typename VectorType, typename Function>
unsigned int solve(const std::string &name,
                   const Function &matrix,
                   const Function &preconditioner,
                   VectorType &x,
                   const VectorType &rhs,
                   const Accuracy &accuracy)
{
  dealii::ReductionControl control(
    maximum_iterations, std::max(accuracy.absolute, 1e-150), accuracy.reduction, false, false);
  // deal.II's default pool would keep the work vectors until the program ends.
  dealii::PrimitiveVectorMemory<VectorType> memory;
  try
  {
    Solver(control, memory)
      .solve(Wrapper<VectorType>{matrix}, x, rhs, Wrapper<VectorType>{preconditioner});
  }
  catch (const dealii::SolverControl::NoConvergence &failure)
  {
    if (!std::isfinite(failure.last_residual))
      throw ConvergenceError(name + " met a value that is not finite (NaN or overflow)");
    std::ostringstream message;
    message << name << " did not converge: its residual went from " << control.initial_value()
            << " to " << failure.last_residual << " in " << failure.last_step << " iterations";
    throw ConvergenceError(message.str());
  }
  return control.last_step();
}
} // namespace

unsigned int conjugate_gradients(const std::string &name,
                                 const Operator &matrix,
                                 const Operator &preconditioner,
                                 Vector &x,
                                 const Vector &rhs,
                                 const Accuracy &accuracy)
{
  return solve<dealii::SolverCG<Vector>>(name, matrix, preconditioner, x, rhs, accuracy);
}

unsigned int minres(const std::string &name,
                    const BlockOperator &matrix,
                    const BlockOperator &preconditioner,
                    BlockVector &x,
                    const BlockVector &rhs,
                    const Accuracy &accuracy)
{
  return solve<dealii::SolverMinRes<BlockVector>>(name, matrix, preconditioner, x, rhs, accuracy);
}

Spectrum estimate_spectrum(const Operator &matrix,
                           const Operator &preconditioner,
                           const Vector &mask,
                           const unsigned int n_iterations)
{
  Vector x = zero_like(mask), rhs = zero_like(mask);
  std::minstd_rand generator(1 + mask.get_partitioner()->this_mpi_process());
  for (unsigned int i = 0; i < mask.locally_owned_size(); ++i)
    x.local_element(i) =
      std::sqrt(mask.local_element(i)) * std::uniform_real_distribution<>(-1, 1)(generator);
  // This keeps the right-hand side in the range of a singular matrix.
  matrix(rhs, x);
  x = 0;

  Spectrum spectrum;
  const double tolerance = 1e-9 * rhs.l2_norm();
  if (!(tolerance > 0))
    return spectrum;

  // The Rayleigh quotient covers systems so small that one iteration solves them.
  Vector product = zero_like(mask), direction = zero_like(mask);
  preconditioner(direction, rhs);
  matrix(product, direction);
  spectrum.smallest = spectrum.largest = dot(product, direction) / dot(rhs, direction);

  dealii::IterationNumberControl control(n_iterations, tolerance, false, false);
  dealii::PrimitiveVectorMemory<Vector> memory;
  dealii::SolverCG<Vector> solver(control, memory);
  solver.connect_eigenvalues_slot([&](const std::vector<double> &eigenvalues) {
    if (!eigenvalues.empty())
      spectrum = {eigenvalues.front(), eigenvalues.back()};
  });
  solver.solve(Wrapper<Vector>{matrix}, x, rhs, Wrapper<Vector>{preconditioner});
  // deal.II leaves out the last step, which matters only if that one ended the solve.
  if (control.last_step() > 1 && control.last_step() < 5 &&
      spectrum.largest > 1.1 * spectrum.smallest)
    spectrum = {spectrum.smallest / 2, spectrum.largest * 2};
  return spectrum;
}
} // namespace helicity_mhd
