// The L2 errors of B and u, and the H1 seminorm error of P at the last stage, as far as the case
// knows their exact values.
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/diagnostics/diagnostic.h>

namespace helicity_mhd
{
namespace
{
using Evaluate = const std::vector<Point> &(Field::*)(PointEvaluator &) const;

double error(const DeRhamComplex &complex,
             const Field &field,
             const Evaluate evaluate,
             const Case::VectorFunction &exact,
             const double time)
{
  PointEvaluator points(complex.geometry, load_quadrature(complex));
  double sum = 0;
  on_all_ranks(complex.communicator(), [&] {
    for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
    {
      points.reinit(cell);
      const std::vector<Point> &values = (field.*evaluate)(points);
      for (unsigned int q = 0; q < points.n_points; ++q)
      {
        const Point difference = values[q] - exact(points.position(q), time);
        sum += dot(difference, difference) * points.JxW(q);
      }
    }
  });
  return std::sqrt(sum_over_ranks(std::array{sum}, complex.communicator())[0]);
}

Diagnostic error_norms(Scheme &scheme, const Integrator &integrator)
{
  return [&](const BlockVector &state, const double time, const Invariants &, Columns &columns) {
    const Case &problem = scheme.problem;
    const Fields fields = scheme.fields(state, false);
    if (problem.exact_magnetic_field)
      columns.emplace_back("error_b",
                           error(scheme.complex,
                                 fields.magnetic_field,
                                 &Field::values,
                                 problem.exact_magnetic_field,
                                 time));
    if (problem.exact_velocity)
      columns.emplace_back(
        "error_u",
        error(scheme.complex, fields.velocity, &Field::values, problem.exact_velocity, time));
    if (problem.exact_pressure_gradient)
    {
      const Stage stage =
        integrator.last_stage() ? *integrator.last_stage() : integrator.solve_instant(state, time);
      const Field P(*scheme.auxiliary_spaces()[0], stage.pressure());
      columns.emplace_back(
        "error_p",
        error(scheme.complex, P, &Field::gradients, problem.exact_pressure_gradient, stage.time));
    }
  };
}

struct ErrorNorms : DiagnosticPlugin
{
  Diagnostic make(const Parameters &, Scheme &scheme, const Integrator &integrator) const override
  {
    const Case &problem = scheme.problem;
    return problem.exact_velocity || problem.exact_magnetic_field || problem.exact_pressure_gradient
             ? error_norms(scheme, integrator)
             : nullptr;
  }
};

const Registration<ErrorNorms> registration("error norms", 10);
} // namespace
} // namespace helicity_mhd
