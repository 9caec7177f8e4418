#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/operators/prolongation.h>
#include <helicity_mhd/solvers/algebraic_multigrid.h>
#include <helicity_mhd/solvers/chebyshev.h>
#include <helicity_mhd/solvers/multigrid.h>

namespace helicity_mhd
{
namespace
{
class Level
{
public:
  Level(const DeRhamComplex &complex, const Form form, const double alpha, const double beta)
    : matrix(make_matrix(complex, form, alpha, beta))
    , coarse_cycle(make_multigrid_cycle(*complex.coarser(), form, alpha, beta))
    , prolongation(complex, form)
    , n_smoothing_steps(std::max(2U, complex.degree))
    , inverse_diagonal(
        operators::reciprocal(operators::approximate_diagonal(complex, form, alpha, beta)))
    , product(zero_like(inverse_diagonal))
    , step(product)
    , coarse_rhs(complex.coarser()->space(form).make_vector())
    , coarse_x(coarse_rhs)
  {
    const auto jacobi = [this](Vector &dst, const Vector &src) {
      for_each_entry(dst,
                     [out = dst.begin(), in = src.begin(), weight = inverse_diagonal.begin()](
                       const std::size_t i) { out[i] = weight[i] * in[i]; });
    };
    smoothed.largest = 1.1 * estimate_spectrum(matrix, jacobi, inverse_diagonal, 10).largest;
    smoothed.smallest = smoothed.largest / (n_smoothing_steps * n_smoothing_steps);
  }

  void vmult(Vector &x, const Vector &rhs)
  {
    x = 0;
    smooth(x, rhs, true);
    matrix(product, x);
    combine(product, 1, rhs, -1);
    prolongation.restrict_load(coarse_rhs, product);
    coarse_cycle(coarse_x, coarse_rhs);
    prolongation.prolongate_and_add(x, coarse_x);
    smooth(x, rhs, false);
  }

private:
  void smooth(Vector &x, const Vector &rhs, const bool from_zero)
  {
    step = 0;
    ChebyshevRecurrence recurrence(smoothed);
    for (unsigned int k = 0; k < n_smoothing_steps; ++k, recurrence.advance())
    {
      if (from_zero && k == 0)
        product = 0;
      else
        matrix(product, x);
      for_each_entry(x,
                     [a = recurrence.of_step,
                      b = recurrence.of_residual,
                      x = x.begin(),
                      step = step.begin(),
                      rhs = rhs.begin(),
                      product = product.begin(),
                      weight = inverse_diagonal.begin()](const std::size_t i) {
                       x[i] += step[i] = a * step[i] + b * weight[i] * (rhs[i] - product[i]);
                     });
    }
  }

  const Operator matrix, coarse_cycle;
  const Prolongation prolongation;
  const unsigned int n_smoothing_steps;
  const Vector inverse_diagonal;
  Spectrum smoothed;
  Vector product, step, coarse_rhs, coarse_x;
};
} // namespace

Operator
make_matrix(const DeRhamComplex &complex, const Form form, const double alpha, const double beta)
{
  if (form == Form::node)
    return [&complex, alpha](Vector &dst, const Vector &src) {
      operators::mass_and_laplace(complex, alpha, dst, src);
    };
  return [&complex, alpha, beta](Vector &dst, const Vector &src) {
    operators::mass_and_curl_curl(complex, alpha, beta, dst, src);
  };
}

Operator make_multigrid_cycle(const DeRhamComplex &complex,
                              const Form form,
                              const double alpha,
                              const double beta)
{
  if (!complex.coarser())
    return form == Form::node ? make_ml_cycle(complex, alpha)
                              : make_ams_cycle(complex, alpha, beta);
  return [level = std::make_shared<Level>(complex, form, alpha, beta)](
           Vector &x, const Vector &rhs) { level->vmult(x, rhs); };
}
} // namespace helicity_mhd
