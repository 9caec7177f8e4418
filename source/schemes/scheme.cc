#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/schemes/scheme.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
using Role = NamedField::Role;

const FieldList &Scheme::field_list() const
{
  if (!declared.unknowns().empty())
    return declared;
  const std::vector<const Space *> state = state_spaces(), auxiliary = auxiliary_spaces();
  for (std::size_t b = 0; b < state.size(); ++b)
    declared.add({"state " + std::to_string(b),
                  state[b],
                  b + 1 < state.size() ? Role::flow : Role::magnetic,
                  [this, b](Vector &load, const Vector &v) { apply_metric(b, load, v); }});
  for (std::size_t b = 0; b < auxiliary.size(); ++b)
    declared.add({b == 0 ? "P" : "auxiliary " + std::to_string(b), auxiliary[b]});
  return declared;
}

std::vector<const Space *> Scheme::state_spaces() const
{
  std::vector<const Space *> spaces;
  for (const NamedField &field : declared.state())
    if (field.role != Role::further)
      spaces.push_back(field.space);
  return spaces;
}

std::vector<const Space *> Scheme::auxiliary_spaces() const
{
  std::vector<const Space *> spaces;
  for (const NamedField &field : declared.with(Role::auxiliary))
    spaces.push_back(field.space);
  return spaces;
}

void Scheme::apply_metric(const std::size_t block, Vector &result, const Vector &change) const
{
  declared.state().at(block).metric(result, change);
}

BlockVector &Scheme::workspace() const
{
  if (residuals.n_blocks() == 0)
    residuals = field_list().make_unknowns();
  return residuals;
}

void Scheme::residual(const Stage &stage, BlockVector &r) const
{
  for (const Equations &group : equations)
    group.residual(stage, r);
}

void Scheme::improve(const std::vector<Equations> &some, Stage &stage, const double reduction) const
{
  for (const Equations &group : some)
  {
    group.residual(stage, workspace());
    group.add_inverse(stage, workspace(), reduction);
  }
}

double Scheme::sweep(Stage &stage, const double reduction)
{
  improve(equations, stage, reduction);
  return relative_change(stage);
}

double Scheme::relative_change(Stage &stage) const
{
  double change = 0;
  for (const auto &[name, norm] : declared.further_norms(stage.values))
    change += stage.relative_changes[name] = relative(
      std::pow(stage.step_size, 2) *
        dealii::Utilities::MPI::sum(stage.squared_corrections[name], complex.communicator()),
      2 * norm);
  return change;
}

double Scheme::least_diffusivity(const bool with_magnetic_field) const
{
  double least = Parameters::infinity;
  for (const NamedField &field : field_list().state())
    if (const double diffusivity = field.role == Role::flow ? (is_flow_given() ? 0 : viscosity)
                                   : field.role == Role::magnetic
                                     ? (with_magnetic_field ? resistivity : 0)
                                     : field.diffusivity;
        diffusivity > 0)
      least = std::min(least, diffusivity);
  return least;
}

NamedField projected_field(const std::string &name, const LinearSolvers &solvers)
{
  return {name, &solvers.complex.edges, Role::auxiliary, {}, false, solvers.box != nullptr};
}

void add_mass_inverse(LinearSolvers &solvers,
                      const std::vector<std::string> &names,
                      Stage &stage,
                      const BlockVector &r,
                      const double reduction)
{
  std::vector<EdgeSystem> systems;
  systems.reserve(names.size());
  for (const std::string &name : names)
    systems.push_back({stage.unknowns.block(name), r.block(name)});
  solvers.improve(systems, reduction);
  for (std::size_t k = 0; k < names.size(); ++k)
    stage.squared_corrections[names[k]] = systems[k].squared_correction;
}

Field Scheme::coulomb_gauge(Vector A)
{
  projection.remove_gradient(A, gauge::for_output);
  return {complex.edges, A};
}

Field Scheme::electric_field(Vector A_t) const
{
  A_t *= -1;
  return {complex.edges, A_t};
}

Vector Scheme::total_pressure(const Stage &stage) const
{
  Vector P = stage.pressure();
  if (walls.closed.empty() || !complex.nodes.contains_constants())
    return P;

  if (node_weights.size() == 0)
    node_weights = constant_load(complex, Form::node, {{1, 0, 0}});
  const Vector &u = velocity_of(stage.values);
  Vector load = zero_like(u);
  operators::mass(complex, load, u);
  const double mean = (dot(node_weights, P) - dot(u, load) / 2) / complex.geometry.total_volume();
  std::for_each(P.begin(), P.begin() + complex.nodes.numbering.n_unknowns, [mean](double &value) {
    value -= mean;
  });
  return P;
}

double Scheme::potential_norm(const Vector &A) const
{
  const Vector &weights = solvers.mass_inverse.diagonal, &a = harmonic.potential;
  const double share = local_dot(A, weights, A) + (a.size() > 0 ? local_dot(a, weights, a) : 0);
  return std::sqrt(sum_over_ranks(std::array{share}, complex.communicator())[0]);
}

void SchemePlugin::find_conflicts(const Parameters &parameters, Objections &conflicts) const
{
  if (parameters.discretization.scheme != name)
    return;
  conflicts.add_if(parameters.mesh.geometry != Parameters::Mesh::Geometry::box,
                   {chosen_by(), "Mesh/Geometry"},
                   "this scheme runs only on a box");
  conflicts.add_if(
    parameters.mesh.warp != 0, {chosen_by(), "Mesh/Warp"}, "this scheme needs an unwarped box");
  conflicts.add_if(parameters.mesh.grading != Point{{1, 1, 1}},
                   {chosen_by(), "Mesh/Grading"},
                   "this scheme needs equal cells");
  conflicts.add_if(parameters.solver.accuracy != Parameters::Solver::Accuracy::round_off,
                   {chosen_by(), "Solver/Accuracy"},
                   "this scheme cannot restore the invariants of a step that is solved roughly");
  require_open_walls(
    parameters, chosen_by(), "only the conservative scheme has closed walls", conflicts);
  conflicts.add_if(parameters.mesh.adaptivity.steps_between_adaptations > 0,
                   {chosen_by(), "Mesh/Adaptivity/Steps between adaptations"},
                   "this scheme does not go with adaptivity");
}

std::unique_ptr<Scheme>
make_scheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers)
{
  const std::string &name = parameters.discretization.scheme;
  auto scheme = parameters.plugin<SchemePlugin>(name).make(parameters, problem, solvers);
  const std::vector<std::string> taken = scheme->further_terms();
  for (const TermPlugin *term : parameters.plugins_of_kind<TermPlugin>())
    if (!term->is_basic() && std::count(taken.begin(), taken.end(), term->name) == 0 &&
        term->make(parameters, problem, solvers))
      throw InputError("Discretization/Scheme = '" + name + "' does not have the term '" +
                       term->name + "'.");
  return scheme;
}
} // namespace helicity_mhd
