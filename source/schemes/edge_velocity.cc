#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/edge_velocity.h>

namespace helicity_mhd
{
EdgeVelocityScheme::EdgeVelocityScheme(const Parameters &parameters,
                                       const Case &problem,
                                       LinearSolvers &solvers)
  : Scheme(parameters, problem, solvers)
  , velocity_pressure(solvers, parameters.solver)
  , inverse_node_mass(
      operators::reciprocal(operators::approximate_diagonal(complex, Form::node, 1, 0)))
{}

Vector EdgeVelocityScheme::initial_velocity(const SampledField &data)
{
  Vector u = solvers.project(complex.edges.assemble(data.loads));
  if (!problem.is_compressible)
    solvers.remove_gradient(u);
  return u;
}

void EdgeVelocityScheme::prepare_loads(Stage &stage,
                                       const BlockVector &state,
                                       const double time,
                                       const Form form)
{
  assemble_sources(complex, problem, stage.time, stage.force, form, stage.electric_source);

  // The constraint is put on u at the end of the step, so that its solver errors do not add up.
  stage.constraint.reinit(complex.nodes.numbering.partitioner);
  operators::weak_divergence(complex, stage.constraint, state.block(0));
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

double EdgeVelocityScheme::weak_norm(const Vector &load) const
{
  return std::sqrt(sum_over_ranks(std::array{local_dot(load, inverse_node_mass, load)},
                                  complex.communicator())[0]);
}

double EdgeVelocityScheme::squared_impulse(const Stage &stage) const
{
  return stage.force.size() == 0
           ? 0
           : stage.step_size * stage.step_size *
               local_dot(stage.force, solvers.mass_inverse.inverse_diagonal, stage.force);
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
    const double width = std::sqrt(volume / std::max({g[0], g[1], g[2]})) / complex.degree;
    rate =
      std::max(rate, (speed(flow, Form::edge) + std::sqrt(coupling) * speed(field, form)) / width);
  }
  return dealii::Utilities::MPI::max(rate, complex.communicator());
}
} // namespace helicity_mhd
