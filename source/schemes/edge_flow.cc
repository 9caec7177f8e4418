#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/edge_flow.h>

namespace helicity_mhd
{
EdgeFlowScheme::EdgeFlowScheme(const Parameters &parameters,
                               const Case &problem,
                               LinearSolvers &solvers)
  : Scheme(parameters, problem, solvers)
  , velocity_pressure(solvers, parameters.solver)
  , inverse_node_mass(
      operators::reciprocal(operators::approximate_diagonal(complex, Form::node, 1, 0)))
{}

Vector EdgeFlowScheme::initial_velocity(const SampledField &data)
{
  Vector u = solvers.project(complex.edges.assemble(data.loads));
  if (!problem.is_compressible)
    solvers.remove_gradient(u);
  return u;
}

void EdgeFlowScheme::prepare_constraint(Stage &stage, const BlockVector &state, const double time)
{
  // The constraint is put on u at the end of the step, so that its solver errors do not add up.
  stage.constraint.reinit(complex.nodes.numbering.partitioner);
  operators::weak_divergence(complex, stage.constraint, velocity_of(state));
  stage.constraint *= -1 / stage.step_size;
  if (problem.is_compressible)
  {
    Vector source = zero_like(stage.constraint);
    operators::grad_transpose(
      complex,
      source,
      complex.edges.assemble(
        SampledField(complex, Form::edge, problem.exact_velocity, time + stage.step_size).loads));
    combine(stage.constraint, 1 / stage.step_size, source);
  }
}

void EdgeFlowScheme::add_flow_inverse(Stage &stage,
                                      BlockVector &r,
                                      const double tau,
                                      const double reduction)
{
  velocity_pressure.momentum().swap(r.block("u"));
  velocity_pressure.constraint().swap(r.block("P"));
  stage.squared_corrections["u"] =
    velocity_pressure.improve(stage.unknowns.block("u"), stage.unknowns.block("P"), tau, reduction);
}

double EdgeFlowScheme::weak_norm(const Vector &load) const
{
  return weighted_norm(load, inverse_node_mass);
}

double largest_crossing_rate(const DeRhamComplex &complex,
                             const Vector &u,
                             const Vector &B,
                             const Form form,
                             const double coupling)
{
  const CellValues flow = complex.edges.to_cells(u), field = complex.space(form).to_cells(B);
  double rate = 0;
  for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
  {
    const Point g = complex.geometry.mean_metric(cell);
    const double volume = complex.geometry.volume(cell);
    const auto speed = [&](const CellValues &values, const Form kind) {
      const std::size_t n = complex.space(kind).basis.size / 3;
      double sum = 0;
      for (std::size_t c = 0; c < 3; ++c)
      {
        double largest = 0;
        for (std::size_t i = 0; i < n; ++i)
          largest = std::max(largest, std::abs(values[(3 * cell + c) * n + i]));
        sum += largest * largest * (kind == Form::edge ? g[c] : 1 / g[c]) / volume;
      }
      return std::sqrt(sum);
    };
    const Point k = complex.geometry.squared_wave_numbers(cell);
    const double width = 1 / (complex.degree * std::sqrt(std::max({k[0], k[1], k[2]})));
    rate =
      std::max(rate, (speed(flow, Form::edge) + std::sqrt(coupling) * speed(field, form)) / width);
  }
  return dealii::Utilities::MPI::max(rate, complex.communicator());
}
} // namespace helicity_mhd
