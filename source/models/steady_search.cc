#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/models/steady_search.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/walls/wall_columns.h>

namespace helicity_mhd
{
SteadySearch::SteadySearch(const Parameters &parameters,
                           const Case &problem,
                           LinearSolvers &solvers)
  : ConservativeScheme(parameters, problem, solvers)
  , parameters(parameters.solver)
  , free_motions(parameters, *this)
{
  for (Equations &group : equations)
    if (!group.unknowns.empty() && group.unknowns[0] == "u" && !free_motions.empty())
      group.residual = [this, whole = group.residual](const Stage &stage, BlockVector &r) {
        whole(stage, r);
        if (!stage.is_local)
          cancelled = free_motions.cancel_errors(stage, r.block("u"));
      };
}

BlockVector SteadySearch::initial_state(const InitialData &data)
{
  BlockVector state = ConservativeScheme::initial_state(data);
  require_resistivity(state);
  return state;
}

void SteadySearch::require_resistivity(const BlockVector &state)
{
  if (resistivity == 0 && (invariants(state).magnetic_energy > 0 ||
                           (problem.outside_field && !walls.pseudo_vacuum.empty())))
    throw InputError("Physics/Model = steady needs a finite Physics/Magnetic Reynolds number where "
                     "there is a field. Without resistivity the steady state is not unique.");
}

std::map<std::string, double> SteadySearch::yardsticks(const Stage &stage) const
{
  constexpr double share_of_largest = 1e-3;
  std::map<std::string, double> sizes = ConservativeScheme::yardsticks(stage);
  if (const double least = share_of_largest * largest_field; sizes["H"] < least)
  {
    sizes["H"] = least;
    sizes["j"] += least / complex.geometry.extent();
    sizes["A"] += resistivity * sizes["j"];
  }
  return sizes;
}

void SteadySearch::set_values()
{
  Stage &now = stages[0];
  for (unsigned int b = 0; b < start.n_blocks(); ++b)
  {
    // The electric potential would only add a huge gradient to A.
    const std::string &name = declared.state()[b].name;
    combine(now.values.block(b) = start.block(b),
            now.step_size,
            now.unknowns.block(quasi_static && name == "A" ? "a" : name));
  }
  for (auto &[name, increment] : now.increments)
    combine(increment, now.step_size, now.unknowns.block(name), 0);
}

/// An anchor keeps the round-off of the largest current that it has held.
bool SteadySearch::has_lost_its_current()
{
  // Below the second share of the field's own scale, a new anchor would bring only new round-off.
  constexpr double squared_fall = 1e-6, squared_share = 1e-18;
  const StageFields x = named(stage());
  const auto [j, H] =
    sum_over_ranks(std::array{squared_norm(x.j), squared_norm(x.H)}, complex.communicator());
  largest_squared_current = std::max(largest_squared_current, j);
  return j < squared_fall * largest_squared_current &&
         largest_squared_current > squared_share * H * complex.geometry.squared_grid_number();
}

void SteadySearch::accept()
{
  if (has_new_anchor)
    largest_squared_current = 0;
  accepted = stage();
}

void SteadySearch::guess_no_change()
{
  Stage &now = stages[0];
  for (const NamedField &field : declared.state())
    if (field.name != "A" || !quasi_static)
      now.unknowns.block(field.name) = 0;
  if (!quasi_static)
    return;

  // The electric potential stays. Footpoints keep adding to A too, even in a steady state.
  move_anchor(now);
  has_new_anchor = has_lost_its_current();
  if (!footpoints() || has_new_anchor)
  {
    combine(now.unknowns.block("A"), -1, now.unknowns.block("a"));
    now.unknowns.block("a") = 0;
  }
  if (has_new_anchor)
    anchor(now);
}

Newton::Iterate
SteadySearch::try_step(const BlockVector &state, const double step_size, const double reduction)
{
  Stage &now = stages[0] = accepted.value_or(Stage());
  now.values = start = state;
  now.step_size = now.implicit_step = step_size;
  now.squared_impulse = 0;
  if (!accepted)
    now.unknowns = declared.make_unknowns();
  prepare(now, state, 0);

  largest_field =
    std::max(largest_field, std::sqrt(2 * invariants(state).magnetic_energy / coupling));
  if (accepted)
    guess_no_change();
  else
  {
    anchor(now);
    find_projections(now);
    if (quasi_static)
      largest_squared_current =
        std::pow(weighted_norm(now.anchored_j, solvers.mass_inverse.inverse_diagonal), 2);
  }

  if (!newton)
    newton.emplace(StageEquations(*this, stages, [this] { set_values(); }), parameters);
  const Newton::Iterate found = newton->iterate(reduction);
  free_motions.undo_drift(now.unknowns.block("u"), [&]() -> const Vector & {
    set_values();
    residual(now, workspace());
    return workspace().block("u");
  });
  set_values();
  return found;
}

std::vector<SteadySearch::Imbalance> SteadySearch::imbalances()
{
  Stage probe = stage();
  const StageFields x = named(probe);
  const std::vector<NamedField> further = declared.with(NamedField::Role::further);
  const auto norm = [&](Vector load) {
    take_planar_part(load, planar);
    return weighted_norm(
      load,
      operators::reciprocal(operators::approximate_diagonal(complex.geometry, load.space(), 1, 0)));
  };
  // An error in Ohm's law counts by the force of the current that it would drive.
  const double squared_H = dealii::Utilities::MPI::sum(squared_norm(x.H), complex.communicator()),
               to_force = squared_H > 0 ? coupling / resistivity *
                                            std::sqrt(squared_H / complex.geometry.total_volume())
                                        : 0;
  const auto norms = [&](const BlockVector &r) {
    std::vector<double> result{
      norm(r.block("u")), to_force * (norm(r.block("A")) + (r.has("y") ? norm(r.block("y")) : 0))};
    for (const NamedField &field : further)
      result.push_back(norm(r.block(field.name)));
    return result;
  };

  // dA/dt stays, since an electric field without curl is steady.
  for (const NamedField &field : declared.state())
    if (field.name != "A")
      probe.unknowns.block(field.name) = 0;
  BlockVector r = declared.make_unknowns(), other = r;
  residual(probe, r);
  std::vector<Imbalance> result;
  for (const double value : norms(r))
    result.push_back({value, value});
  if (quasi_static)
    result[1].residual +=
      to_force * complex.geometry.extent() / M_PI *
      std::sqrt(squared_face_norm(complex, magnetic_field(complex, {}, probe.unknowns.block("a"))));

  // The terms of a field are what the residual loses with it.
  std::vector<Vector *> fields{&velocity_of(probe.values)};
  for (const char *name : {"P", "omega", "j"})
    fields.push_back(&probe.unknowns.block(name));
  for (const NamedField &field : further)
    fields.push_back(&probe.values.block(field.name));
  for (Vector *field : fields)
  {
    Vector kept = zero_like(*field);
    field->swap(kept);
    residual(probe, other);
    field->swap(kept);
    other -= r;
    const std::vector<double> sizes = norms(other);
    for (std::size_t k = 0; k < sizes.size(); ++k)
      result[k].terms = std::max(result[k].terms, sizes[k]);
  }
  // A further field that has become uniform has no terms left but their round-off.
  constexpr double share_of_itself = 1e-6;
  const std::map<std::string, double> halves = declared.further_norms(probe.values);
  for (std::size_t k = 0; k < further.size(); ++k)
    result[2 + k].terms =
      std::max(result[2 + k].terms,
               share_of_itself * std::sqrt(2 * halves.at(further[k].name)) / diffusion_time());
  // Either equation may hold nothing but the other's round-off.
  constexpr double share_of_emf = 1e-11;
  result[0].terms = std::max(result[0].terms, share_of_emf * result[1].terms);
  result[1].terms = std::max(result[1].terms, result[0].terms);
  return result;
}

Balance SteadySearch::budget()
{
  // The electric potential changes the gauge of A all the time, and with it the helicity.
  const StageFields x = named(stage());
  Vector B = magnetic_field(complex, harmonic, x.A), load = zero_like(x.A);
  combine(B, 1, harmonic.field);
  operators::pairing(complex, load, B);
  double of_gauge = dot(x.A_t, load);
  operators::pairing(complex, load, magnetic_field(complex, {}, x.A_t));
  of_gauge += dot(x.A, load);

  Balance rates = balance_rates(stage());
  rates.magnetic_helicity -= of_gauge;
  if (!free_motions.empty())
  {
    residual(stage(), workspace());
    rates.add(-1, {dot(cancelled, x.u), 0, dot(cancelled, x.H)});
  }

  // Unless a current crosses the walls, that potential's work on the outside field is round-off.
  if (quasi_static && x.outside_current.size() > 0 && !current_crosses_walls)
  {
    Vector e = x.A_t;
    combine(e, -1, stage().unknowns.block("a"));
    const double work = coupling * dot(e, x.outside_current);
    rates.add(1, {work, 0, 0, {{wall_columns::energy, work}}});
  }
  return rates;
}

double SteadySearch::speed() const
{
  const double squared = squared_norm(velocity_of(stage().values));
  return std::sqrt(dealii::Utilities::MPI::sum(squared, complex.communicator()) /
                   complex.geometry.total_volume());
}

double SteadySearch::diffusion_time() const
{
  return std::pow(complex.geometry.extent() / M_PI, 2) / least_diffusivity(true);
}
} // namespace helicity_mhd
