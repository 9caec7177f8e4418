#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/solvers/krylov.h>
#include <helicity_mhd/solvers/krylov_basis.h>

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/vector_memory.templates.h>

#include <fmt/format.h>

#include <random>

namespace helicity_mhd
{
namespace
{
constexpr unsigned int maximum_iterations = 10000;
/// Beyond these norms, squares underflow and products overflow.
constexpr double least_norm = 1e-150, largest_norm = 1e140;

struct Wrapper
{
  const Operator &apply;
  void vmult(Vector &dst, const Vector &src) const { apply(dst, src); }
};

[[noreturn]] void fail(const std::string &name,
                       const double first,
                       const double last,
                       const unsigned int n_iterations)
{
  if (!std::isfinite(last))
    throw ConvergenceError(name + " met a value that is not finite (NaN or overflow)");
  throw ConvergenceError(
    fmt::format("{} did not converge: its residual went from {:g} to {:g} in {} iterations",
                name,
                first,
                last,
                n_iterations));
}

double target(const Accuracy &accuracy, const double first_residual)
{
  return std::max({accuracy.reduction * first_residual, accuracy.absolute, least_norm});
}

/// z = a x + b y + c z
void combine(BlockVector &z,
             const double a,
             const BlockVector &x,
             const double b,
             const BlockVector &y,
             const double c)
{
  for (unsigned int k = 0; k < z.n_blocks(); ++k)
    for_each_entry(
      z.block(k),
      [a, b, c, x = x.block(k).begin(), y = y.block(k).begin(), z = z.block(k).begin()](
        const std::size_t i) { z[i] = a * x[i] + b * y[i] + c * z[i]; });
}
} // namespace

unsigned int conjugate_gradients(const std::string &name,
                                 const Operator &matrix,
                                 const Operator &preconditioner,
                                 const Vector &weights,
                                 Vector &x,
                                 const Vector &rhs,
                                 const Accuracy &accuracy)
{
  // deal.II's CG can only stop by the unweighted norm.
  Vector residual = zero_like(rhs), direction = zero_like(rhs), work = zero_like(rhs);
  matrix(residual, x);
  combine(residual, 1, rhs, -1);
  const double first = weighted_norm(residual, weights);

  unsigned int iteration = 0;
  for (double norm = first, product = 1; !(norm <= target(accuracy, first) && norm < largest_norm);
       ++iteration)
  {
    if (!(norm < largest_norm) || iteration == maximum_iterations)
      fail(name, first, norm < largest_norm ? norm : std::nan(""), iteration);

    preconditioner(work, residual);
    const double previous = std::exchange(product, dot(work, residual));
    combine(direction, 1, work, iteration == 0 ? 0 : product / previous);
    matrix(work, direction);
    const double step = product / dot(work, direction);
    combine(x, step, direction);
    combine(residual, -step, work);
    norm = weighted_norm(residual, weights);
  }
  return iteration;
}

// deal.II's MINRES divides by the cosine of its last rotation, which a spectrum that is symmetric
// about zero makes vanish. This is Paige and Saunders's recurrence, which does not.
unsigned int minres(const std::string &name,
                    const BlockOperator &matrix,
                    const BlockOperator &preconditioner,
                    BlockVector &x,
                    const BlockVector &rhs,
                    const Accuracy &accuracy)
{
  // The Lanczos vectors v and z = preconditioner(v) have the length beta, not 1.
  BlockVector z = zero_like(rhs);
  x = 0;
  preconditioner(z, rhs);
  const double first = std::sqrt(std::abs(dot(z, rhs)));
  if (std::isfinite(first) && first <= target(accuracy, first))
    return 0;

  BlockVector v = rhs, v_old = zero_like(rhs), product = zero_like(rhs), w = zero_like(rhs),
              w_old = zero_like(rhs);
  double beta = first, beta_old = 1, residual = first;
  double cosine = 1, cosine_old = 1, sine = 0, sine_old = 0;

  unsigned int iteration = 0;
  for (; !(std::abs(residual) <= target(accuracy, first)) || !std::isfinite(residual); ++iteration)
  {
    if (!std::isfinite(residual) || iteration == maximum_iterations)
      fail(name, first, std::abs(residual), iteration);

    matrix(product, z);
    const double alpha = dot(product, z) / beta / beta;
    combine(v_old, 1 / beta, product, -alpha / beta, v, -beta / beta_old);
    v.swap(v_old);
    combine(w_old, 1 / beta, z, -(sine * alpha + cosine_old * cosine * beta), w, -sine_old * beta);
    w.swap(w_old);
    const double diagonal = cosine * alpha - cosine_old * sine * beta;

    preconditioner(z, v);
    beta_old = std::exchange(beta, std::sqrt(std::abs(dot(z, v))));
    const double length = std::hypot(diagonal, beta);
    cosine_old = std::exchange(cosine, diagonal / length);
    sine_old = std::exchange(sine, beta / length);
    for (unsigned int b = 0; b < x.n_blocks(); ++b)
      for_each_entry(
        x.block(b),
        [scale = 1 / length,
         step = cosine * residual,
         w = w.block(b).begin(),
         x = x.block(b).begin()](const std::size_t i) { x[i] += step * (w[i] *= scale); });
    residual *= -sine;
  }
  return iteration;
}

// deal.II's GMRES can only stop by the unweighted norm.
double gmres(const BlockOperator &matrix,
             const BlockVector &weights,
             BlockVector &x,
             BlockVector rhs,
             const double reduction,
             const unsigned int most_iterations)
{
  // The Hessenberg matrix by columns and the right-hand side, both turned by Givens rotations.
  KrylovBasis basis(weights);
  BlockVector &newest = rhs;
  std::vector<double> y = basis.append(newest);
  std::vector<std::vector<double>> columns;
  std::vector<std::pair<double, double>> rotations;
  const double first = y[0], wanted = target({reduction}, first);
  for (std::size_t k = 0; std::abs(y[k]) > wanted && k < most_iterations; ++k)
  {
    matrix(x, newest);
    // Block by block, since the caller may hold references to those of x.
    for (unsigned int b = 0; b < x.n_blocks(); ++b)
      newest.block(b).swap(x.block(b));
    std::vector<double> &h = columns.emplace_back(basis.append(newest));
    const double below = h.back();

    for (std::size_t i = 0; i < k; ++i)
    {
      const auto [c, s] = rotations[i];
      const double upper = c * h[i] + s * h[i + 1];
      h[i + 1] = c * h[i + 1] - s * h[i];
      h[i] = upper;
    }
    const double length = std::hypot(h[k], below);
    const auto [c, s] = rotations.emplace_back(h[k] / length, below / length);
    h[k] = length;
    y.push_back(-s * y[k]);
    y[k] *= c;
  }

  const double left = std::abs(y.back());
  y.pop_back();
  for (std::size_t k = columns.size(); k-- > 0;)
  {
    y[k] /= columns[k][k];
    for (std::size_t i = 0; i < k; ++i)
      y[i] -= columns[k][i] * y[k];
  }
  basis.add_to(x = 0, y);
  return first <= least_norm ? 0 : left / first;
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
  // Further steps would find the spectrum of the round-off.
  constexpr double reduction = 1e-9;
  const double tolerance = reduction * rhs.l2_norm();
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
  solver.solve(Wrapper{matrix}, x, rhs, Wrapper{preconditioner});
  // deal.II leaves out the last step, which matters only if that one ended the solve.
  if (control.last_step() > 1 && control.last_step() < 5 &&
      spectrum.largest > 1.1 * spectrum.smallest)
    spectrum = {spectrum.smallest / 2, spectrum.largest * 2};
  return spectrum;
}
} // namespace helicity_mhd
