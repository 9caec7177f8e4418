#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/chebyshev.h>
#include <helicity_mhd/solvers/two_level.h>

namespace helicity_mhd
{
TwoLevelCycle::TwoLevelCycle(const DeRhamComplex &complex,
                             const Form form,
                             Operator matrix,
                             const Vector &diagonal,
                             Operator coarse_solver)
  : complex(complex)
  , form(form)
  , matrix(std::move(matrix))
  , coarse_solver(std::move(coarse_solver))
  , inverse_diagonal(operators::reciprocal(diagonal))
  , product(zero_like(diagonal))
  , step(zero_like(diagonal))
  , coarse_rhs(complex.lowest_order().space(form).make_vector())
  , coarse_x(zero_like(coarse_rhs))
{
  const auto jacobi = [this](Vector &dst, const Vector &src) {
    dst = src;
    dst.scale(inverse_diagonal);
  };
  smoothed.largest = 1.1 * estimate_spectrum(this->matrix, jacobi, inverse_diagonal, 12).largest;
  smoothed.smallest = smoothed.largest / (1. + complex.degree * complex.degree);
}

void TwoLevelCycle::smooth(Vector &x, const Vector &rhs, const bool from_zero)
{
  ChebyshevRecurrence recurrence(smoothed);
  for (unsigned int k = 0; k < complex.degree; ++k, recurrence.advance())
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
                     step[i] = (a == 0 ? 0 : a * step[i]) + b * weight[i] * (rhs[i] - product[i]);
                     x[i] += step[i];
                   });
  }
}

void TwoLevelCycle::vmult(Vector &x, const Vector &rhs)
{
  x = 0;
  smooth(x, rhs, true);
  matrix(product, x);
  combine(product, 1, rhs, -1);
  operators::embed_transpose(complex, form, coarse_rhs, product);
  coarse_solver(coarse_x, coarse_rhs);
  operators::embed(complex, form, product, coarse_x);
  combine(x, 1, product);
  smooth(x, rhs, false);
}
} // namespace helicity_mhd
