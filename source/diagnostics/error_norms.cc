// The L2 errors of B, u and T, and the H1 seminorm error of P at the last stage, as far as their
// exact values are known.
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/diagnostics/diagnostic.h>

namespace helicity_mhd
{
namespace
{
using Evaluate = const std::vector<Point> &(Field::*)(PointEvaluator &) const;

double error(const DeRhamComplex &complex,
             const Field &field,
             const Case::VectorFunction &exact,
             const double time,
             const Evaluate evaluate = &Field::values)
{
  double sum = 0;
  on_all_ranks(complex.communicator(), [&] {
    for_each_cell(complex.geometry, load_quadrature(complex).size, [&](PointEvaluator &points) {
      const std::vector<Point> &values = (field.*evaluate)(points);
      for (unsigned int q = 0; q < points.n_points; ++q)
      {
        const Point difference = values[q] - exact(points.position(q), time);
        sum += dot(difference, difference) * points.JxW(q);
      }
    });
  });
  return std::sqrt(sum_over_ranks(std::array{sum}, complex.communicator())[0]);
}

struct ErrorNorms : DiagnosticPlugin
{
  Diagnostic
  make(const Parameters &parameters, Scheme &scheme, const Integrator &integrator) const override
  {
    const DeRhamComplex &complex = scheme.complex;
    const Case::VectorFunction &B = scheme.problem.exact_magnetic_field,
                               &u = scheme.problem.exact_velocity,
                               &grad_P = scheme.problem.exact_pressure_gradient;
    const Formula &T = parameters.verification.exact_temperature;
    if (!B && !u && !grad_P && T.empty())
      return nullptr;
    return [&](const BlockVector &state, const double time, const Invariants &, Columns &columns) {
      const Fields fields = scheme.fields(state, false);
      if (B)
        columns.emplace_back("error_b", error(complex, fields.magnetic_field, B, time));
      if (u)
        columns.emplace_back("error_u", error(complex, fields.velocity, u, time));
      if (grad_P)
      {
        const Stage stage = integrator.last_stage() ? *integrator.last_stage()
                                                    : integrator.solve_instant(state, time);
        const Field P(*scheme.auxiliary_spaces()[0], stage.pressure());
        columns.emplace_back("error_p", error(complex, P, grad_P, stage.time, &Field::gradients));
      }
      if (!T.empty())
      {
        const Vector &found = state.block("temperature");
        const auto exact = [&](const Point &x, const double t) { return Point{{T.value(x, t)}}; };
        columns.emplace_back("error_t", error(complex, {found.space(), found}, exact, time));
      }
    };
  }
};

const Registration<ErrorNorms> registration("error norms", 10);
} // namespace
} // namespace helicity_mhd
