#include <helicity_mhd/de_rham/point_evaluator.h>
#include <helicity_mhd/models/free_motions.h>
#include <helicity_mhd/operators/operators.h>

#include <deal.II/lac/full_matrix.h>

namespace helicity_mhd
{
namespace
{
/// The share of a rigid motion's energy that is lost in fitting it to walls that it runs along. A
/// coarse curved mesh takes that much from a rotation, and any other wall takes over a tenth.
constexpr double loss_of_translation = 1e-6, loss_of_rotation = 0.02;
/// A smaller net part of the body force is the error of its quadrature.
constexpr double least_net_force = 1e-7;
} // namespace

FreeMotions::FreeMotions(const Parameters &parameters, Scheme &scheme)
  : scheme(scheme)
{
  const DeRhamComplex &complex = scheme.complex;
  const Shape &shape = complex.mesh.shape();
  if (scheme.walls.slip != shape.all_boundaries())
    return;

  std::vector<Case::VectorFunction> exact_motions;
  const auto add_if_free = [&](const Case::VectorFunction &motion, const double allowed_loss) {
    const SampledField samples(complex, Form::edge, motion);
    Vector field = scheme.solvers.project(complex.edges.assemble(samples.loads)),
           load = zero_like(field);
    scheme.solvers.remove_gradient(field);
    for (std::size_t k = 0; k < motions.size(); ++k)
      combine(field, -dot(field, loads[k]), motions[k]);
    operators::mass(complex, load, field);
    const double kept = dot(field, load);
    if (kept < (1 - allowed_loss) *
                 dealii::Utilities::MPI::sum(samples.squared_norm, complex.communicator()))
      return;
    exact_motions.push_back(motion);
    motions.emplace_back(field) *= 1 / std::sqrt(kept);
    loads.emplace_back(load) *= 1 / std::sqrt(kept);
  };
  for (unsigned int d = 0; d < 3; ++d)
  {
    Point axis{};
    axis[d] = 1;
    if (!shape.coarse.periodic_pairs.empty())
      add_if_free([=](const Point &, double) { return axis; }, loss_of_translation);
    if (!shape.curved.empty() && !shape.is_faceted)
      add_if_free([=](const Point &x, double) { return cross(axis, x); }, loss_of_rotation);
  }
  for (const std::string &name : empty() ? std::vector<std::string>() : scheme.further_terms())
  {
    further_terms.push_back(
      parameters.plugin<TermPlugin>(name).make(parameters, scheme.problem, scheme.solvers));
    is_symmetric.emplace_back();
    for (const Case::VectorFunction &motion : exact_motions)
      is_symmetric.back().push_back(further_terms.back()->is_symmetric_under(motion));
  }
}

/// Whether the field exerts no stress along any wall.
bool FreeMotions::is_sealed() const
{
  const Walls &walls = scheme.walls;
  return walls.conductance.empty() &&
         (walls.pseudo_vacuum.empty() || !scheme.problem.outside_field) &&
         (scheme.harmonic.field.size() == 0 ||
          scheme.projection.interior.on_walls(scheme.harmonic.field).l2_norm() == 0);
}

Vector FreeMotions::cancel_errors(const Stage &stage, Vector &residual) const
{
  const StageFields x = stage_fields(stage, scheme.harmonic.field);
  Vector forces = zero_like(residual), of_ohm = zero_like(residual), errors = zero_like(residual);
  std::vector<double> of_terms(motions.size());
  for (std::size_t t = 0; t < further_terms.size(); ++t)
  {
    further_terms[t]->add_loads(stage, x, {forces, of_ohm});
    for (std::size_t k = 0; k < motions.size(); ++k)
      of_terms[k] += is_symmetric[t][k] ? 0 : dot(motions[k], forces);
    forces = 0;
  }
  if (!is_sealed())
    operators::add_cross(scheme.complex, scheme.coupling, forces, x.j, x.H);
  const bool has_force = stage.force.size() > 0;
  const double least =
    has_force
      ? least_net_force * weighted_norm(stage.force, scheme.solvers.mass_inverse.inverse_diagonal)
      : 0;

  // The net part is replaced as a whole, so that not even round-off is left of the other terms.
  for (std::size_t k = 0; k < motions.size(); ++k)
  {
    const double of_force = has_force ? dot(motions[k], stage.force) : 0;
    const double wanted = (std::abs(of_force) > least ? of_force : 0) + of_terms[k] +
                          dot(motions[k], forces) - dot(loads[k], x.u_t);
    combine(errors, dot(motions[k], residual) - wanted, loads[k]);
  }
  combine(residual, -1, errors);
  return errors;
}

void FreeMotions::undo_drift(Vector &u_t, const std::function<const Vector &()> &residual) const
{
  const std::size_t n = motions.size();
  const double size = weighted_norm(u_t, scheme.solvers.mass_inverse.diagonal);
  if (n == 0 || size == 0)
    return;
  const auto net_forces = [&] {
    const Vector &r = residual();
    std::vector<double> forces(n);
    for (std::size_t k = 0; k < n; ++k)
      forces[k] = dot(motions[k], r);
    return forces;
  };
  const std::vector<double> lacking = net_forces();
  dealii::FullMatrix<double> inverse(n, n);
  for (std::size_t l = 0; l < n; ++l)
  {
    const Vector kept = u_t;
    combine(u_t, size, motions[l]);
    const std::vector<double> forces = net_forces();
    for (std::size_t k = 0; k < n; ++k)
      inverse(k, l) = (lacking[k] - forces[k]) / size;
    u_t = kept;
  }
  inverse.gauss_jordan();

  const bool knows_all_forces = is_sealed();
  for (std::size_t k = 0; k < n; ++k)
  {
    double change = 0;
    for (std::size_t l = 0; l < n; ++l)
      change += inverse(k, l) * lacking[l];
    // Otherwise the field may brake the motion, and the change would then be far too large.
    if (const double rate = dot(loads[k], u_t);
        knows_all_forces || 2 * std::abs(rate + change) < std::abs(rate))
      combine(u_t, change, motions[k]);
  }
}
} // namespace helicity_mhd
