// What the conservative scheme does outside a sweep: it sets up, measures and shows a state.
#include <helicity_mhd/conservative/conservative.h>
#include <helicity_mhd/conservative/initial_field.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/invariants.h>
#include <helicity_mhd/walls/wall_columns.h>

namespace helicity_mhd
{
ConservativeScheme::ConservativeScheme(const Parameters &parameters,
                                       const Case &problem,
                                       LinearSolvers &solvers,
                                       const Terms::Selection selection)
  : EdgeFlowScheme(parameters, problem, solvers)
  , terms(parameters, problem, solvers, selection)
{
  const ImplicitPart implicit = terms.implicit_part();
  velocity_pressure.friction = implicit.friction;
  if (!walls.closed.empty())
    closed_walls.emplace(*this,
                         implicit.of_potential > 0 || implicit.damping != nullptr ||
                           problem.has_electric_source || terms.has_further_loads());
}

StageFields ConservativeScheme::named(const Stage &stage, const Vector &u) const
{
  auto &x = const_cast<BlockVector &>(stage.unknowns);
  return {u,
          magnetic_part_of(stage.values),
          harmonic.field,
          ClosedWalls::outside_current_of(stage, none),
          x.block(0),
          x.block(1),
          x.block(2),
          x.block(3),
          x.block(4),
          x.block(5)};
}

std::vector<std::string> ConservativeScheme::budget_columns() const
{
  std::vector<std::string> names = terms.budget_columns();
  if (closed_walls)
    names.insert(names.begin(),
                 {wall_columns::energy, wall_columns::helicity, wall_columns::cross_helicity});
  return names;
}

std::vector<const Space *> ConservativeScheme::auxiliary_spaces() const
{
  std::vector<const Space *> spaces{&complex.nodes, &complex.edges, &complex.edges, &complex.edges};
  for (const Space *space :
       closed_walls ? closed_walls->auxiliary_spaces() : std::vector<const Space *>())
    spaces.push_back(space);
  return spaces;
}

std::uint64_t ConservativeScheme::n_unknowns() const
{
  return 5 * complex.edges.numbering.n_global_unknowns + complex.faces.numbering.n_global_unknowns +
         complex.nodes.numbering.n_global_unknowns;
}

InitialData ConservativeScheme::sample_initial_data() const
{
  return {{complex, Form::edge, problem.initial_velocity},
          {complex, Form::face, problem.initial_magnetic_field}};
}

BlockVector ConservativeScheme::initial_state(const InitialData &data)
{
  BlockVector state = make_block_vector(state_spaces());
  set_initial_field(*this, data.magnetic_field, magnetic_part_of(state));
  velocity_of(state) = initial_velocity(data.velocity);
  return state;
}

void ConservativeScheme::prepare(Stage &stage, const BlockVector &state, const double time)
{
  terms.prepare(stage);
  if (closed_walls)
    closed_walls->prepare(stage);
  prepare_constraint(stage, state, time);
}

void ConservativeScheme::apply_metric(const std::size_t block,
                                      Vector &result,
                                      const Vector &change) const
{
  const bool is_flow = block == 0;
  operators::mass_and_curl_curl(complex, is_flow ? 1 : 0, is_flow ? 0 : coupling, result, change);
}

Invariants ConservativeScheme::invariants(const BlockVector &state)
{
  const Vector &A = magnetic_part_of(state);
  Vector divergence = complex.nodes.make_vector();
  const InvariantForms forms =
    invariant_forms(complex, {velocity_of(state), A, harmonic.field}, divergence);
  return {forms.flow / 2,
          coupling * forms.field / 2,
          forms.magnetic_helicity,
          forms.cross_helicity,
          operators::divergence_norm(complex, magnetic_field(complex, harmonic, A)),
          weak_norm(divergence),
          potential_norm(A)};
}

double ConservativeScheme::crossing_rate(const BlockVector &state) const
{
  const Vector B = magnetic_field(complex, harmonic, magnetic_part_of(state));
  return largest_crossing_rate(
           complex, velocity_of(state), B, Form::face, is_flow_given() ? 0 : coupling) +
         terms.crossing_rate(B);
}

Fields ConservativeScheme::fields(const BlockVector &state, const bool with_potential)
{
  Fields result;
  result.velocity = {complex.edges, velocity_of(state)};
  result.magnetic_field = {complex.faces,
                           magnetic_field(complex, harmonic, magnetic_part_of(state))};
  if (with_potential)
    result.vector_potential = coulomb_gauge(magnetic_part_of(state));
  return result;
}

void ConservativeScheme::add_derived_fields(const Stage &stage, Fields &result)
{
  const StageFields x = named(stage);
  result.electric_field = electric_field(x.A_t);
  result.vorticity = {complex.edges, x.omega};
  result.current = {complex.edges, x.j};
  result.total_pressure = {complex.nodes, total_pressure(stage)};
}

/// The gradient in A grows with time, and would in the end cost B its last digits.
void ConservativeScheme::regauge(BlockVector &state)
{
  projection.remove_gradient(magnetic_part_of(state), 1e-4);
}

Balance ConservativeScheme::settle(BlockVector &state, const Invariants &before)
{
  if (!closed_walls || !closed_walls->moves_the_reference())
    return {};
  closed_walls->settle(magnetic_part_of(state));
  const double change = invariants(state).magnetic_helicity - before.magnetic_helicity;
  return {0, change, 0, {{wall_columns::helicity, change}}};
}

namespace
{
struct ConservativePlugin : SchemePlugin
{
  std::unique_ptr<Scheme>
  make(const Parameters &parameters, const Case &problem, LinearSolvers &solvers) const override
  {
    return std::make_unique<ConservativeScheme>(parameters, problem, solvers);
  }

  /// It runs on every mesh.
  void find_conflicts(const Parameters &, Objections &) const override {}
};

const Registration<ConservativePlugin> registration("conservative");
} // namespace
} // namespace helicity_mhd
