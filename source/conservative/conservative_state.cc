// What the conservative scheme does outside a sweep: it sets up, measures and shows a state.
#include <helicity_mhd/conservative/conservative.h>
#include <helicity_mhd/conservative/initial_field.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/invariants.h>

namespace helicity_mhd
{
std::vector<std::string> ConservativeScheme::budget_columns() const
{
  std::vector<std::string> names = wall_map->budget_columns();
  for (const std::string &name : terms.budget_columns())
    names.push_back(name);
  return names;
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
  BlockVector state = declared.make_state();
  set_initial_field(*this, data.magnetic_field, magnetic_part_of(state));
  velocity_of(state) = initial_velocity(data.velocity);
  for (const auto &term : terms)
    term->set_initial_values(state);
  return state;
}

void ConservativeScheme::prepare(Stage &stage, const BlockVector &state, const double time)
{
  terms.prepare(stage, state, time);
  wall_map->prepare(stage);
  prepare_constraint(stage, state, time);
}

Invariants ConservativeScheme::invariants(const BlockVector &state)
{
  const Vector &A = magnetic_part_of(state);
  Vector divergence = complex.nodes.make_vector();
  const InvariantForms forms =
    invariant_forms(complex, {velocity_of(state), A, harmonic.field}, divergence);
  const Vacuum::Moments outer = exterior.moments(A, harmonic.field);
  return {forms.flow / 2,
          coupling * forms.field / 2,
          forms.magnetic_helicity,
          forms.cross_helicity,
          operators::divergence_norm(complex, magnetic_field(complex, harmonic, A)),
          weak_norm(divergence),
          potential_norm(A),
          declared.further_invariants(state),
          coupling * exterior.product(outer, outer) / 2};
}

void ConservativeScheme::add_columns(const BlockVector &state,
                                     const Invariants &now,
                                     Columns &row) const
{
  terms.add_columns(state, now, row);
  exterior.add_columns(exterior.moments(magnetic_part_of(state), harmonic.field), coupling, row);
}

void ConservativeScheme::add_stage_columns(const std::function<const Stage &()> &stage,
                                           Columns &row) const
{
  for (const auto &term : terms)
    term->add_stage_columns(stage, row);
}

double ConservativeScheme::crossing_rate(const BlockVector &state) const
{
  const Vector B = magnetic_field(complex, harmonic, magnetic_part_of(state));
  return largest_crossing_rate(
           complex, velocity_of(state), B, Form::face, is_flow_given() ? 0 : coupling) +
         terms.crossing_rate(B) + terms.frequency(state);
}

double ConservativeScheme::coupling_rate(const Stage &stage, const NamedField &field) const
{
  // Both are fitted to the iterations of GMRES, which change slowly with them.
  const double wave_number = 10 / complex.geometry.extent(), share_of_drag = 0.3;
  const StageFields x = named(stage);
  const auto [u, H] =
    sum_over_ranks(std::array{squared_norm(x.u), squared_norm(x.H)}, complex.communicator());
  const double volume = complex.geometry.total_volume(),
               advection = wave_number * std::sqrt(u / volume);
  if (field.role != NamedField::Role::flow)
    return advection;

  const double alfven = wave_number * std::sqrt(coupling * H / volume),
               response =
                 1 / stage.implicit_step + advection + resistivity * wave_number * wave_number;
  const GridScaleForms *damping = terms.implicit_part().damping;
  return advection + (damping ? damping->flow_rate() : 0) +
         share_of_drag * alfven * alfven / response + viscosity * wave_number * wave_number +
         terms.crossing_rate(complex.faces.make_vector());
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
  projection.remove_gradient(magnetic_part_of(state), gauge::rough);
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

  bool can_be_planar() const override { return true; }

  /// It runs on every mesh.
  void find_conflicts(const Parameters &, Objections &) const override {}
};

const Registration<ConservativePlugin> registration("conservative");
} // namespace
} // namespace helicity_mhd
