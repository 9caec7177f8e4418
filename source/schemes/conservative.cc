// Algorithm 1 of Hu, Lee and Xu. B is kept as B_harmonic + curl A, so that Faraday's law,
// dB/dt = -curl E, becomes dA/dt = -E, and div B = 0 cannot drift.
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/closed_walls.h>
#include <helicity_mhd/schemes/edge_flow.h>
#include <helicity_mhd/schemes/initial_field.h>
#include <helicity_mhd/schemes/invariants.h>
#include <helicity_mhd/schemes/term.h>
#include <helicity_mhd/schemes/wall_columns.h>

namespace helicity_mhd
{
namespace
{
// The paper's seven equations, as residuals: cell.mass(a) is the load (a, v), pairing(b) the same
// for a face field, and integrate() that of a product. They are evaluated in two passes.
// Viscosity, resistivity and forces are Terms, with a file each in terms/. Closed walls change
// how the loads become omega, j and E, as closed_walls.h says.
// clang-format off
auto projections()
{
  return [](const auto &cell, const auto &u, const auto &A, const auto &B_harmonic,
            const auto &omega, const auto &H, const auto &j, auto &r_omega, auto &r_H, auto &r_j) {
    const auto B = B_harmonic + curl(A);                        // Faraday, with dA/dt = -E
    r_omega = pairing(curl(u)) - cell.mass(omega);              // omega = curl u
    r_H     = pairing(B) - cell.mass(H);                        // H = B
    r_j     = curl_transpose(cell.mass(B)) - cell.mass(j);      // j = curl B
  };
}

auto ideal_evolution(const double c)
{
  return [c](const auto &cell, const auto &u, const auto &omega, const auto &H, const auto &j,
             const auto &u_t, const auto &A_t, const auto &P, auto &momentum, auto &ohm, auto &div_u) {
    const auto u_q = at_points(u), H_q = at_points(H);
    const auto inertia = cell.mass(u_t);
    auto forces = cross(u_q, at_points(omega));
    forces.add_cross(c, at_points(j), H_q);
    momentum = integrate(forces) - inertia - cell.mass(grad(P)); // u_t + grad P = u x omega + c j x H
    ohm      = integrate(cross(u_q, H_q)) - cell.mass(A_t);      // E + u x H = 0
    div_u    = -1 * grad_transpose(inertia);                     // div u = 0
  };
}
// clang-format on

class ConservativeScheme : public EdgeFlowScheme
{
public:
  ConservativeScheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers)
    : EdgeFlowScheme(parameters, problem, solvers)
    , terms(parameters, problem, solvers)
  {
    velocity_pressure.friction = terms.implicit_part().friction;
    if (!walls.closed.empty())
      closed_walls.emplace(
        *this, resistivity > 0 || problem.has_electric_source || !terms.further_names().empty());
  }

  double sweep(Stage &stage, double reduction) override;
  Balance balance_rates(const Stage &stage) const override;
  Invariants invariants(const BlockVector &state) override;

  Guarantees guarantees() const override { return {true, true, true}; }
  std::vector<std::string> budget_columns() const override
  {
    std::vector<std::string> names = terms.budget_columns();
    if (closed_walls)
      names.insert(names.begin(),
                   {wall_columns::energy, wall_columns::helicity, wall_columns::cross_helicity});
    return names;
  }

  std::vector<std::string> further_terms() const override { return terms.further_names(); }

  std::vector<const Space *> auxiliary_spaces() const override
  {
    std::vector<const Space *> spaces{
      &complex.nodes, &complex.edges, &complex.edges, &complex.edges};
    for (const Space *space :
         closed_walls ? closed_walls->auxiliary_spaces() : std::vector<const Space *>())
      spaces.push_back(space);
    return spaces;
  }

  std::uint64_t n_unknowns() const override
  {
    return 5 * complex.edges.numbering.n_global_unknowns +
           complex.faces.numbering.n_global_unknowns + complex.nodes.numbering.n_global_unknowns;
  }

  InitialData sample_initial_data() const override
  {
    return {{complex, Form::edge, problem.initial_velocity},
            {complex, Form::face, problem.initial_magnetic_field}};
  }

  BlockVector initial_state(const InitialData &data) override
  {
    BlockVector state = make_block_vector(state_spaces());
    set_initial_field(*this, data.magnetic_field, magnetic_part_of(state));
    velocity_of(state) = initial_velocity(data.velocity);
    return state;
  }

  void prepare(Stage &stage, const BlockVector &state, const double time) override
  {
    terms.prepare(stage);
    if (closed_walls)
      closed_walls->prepare(stage);
    prepare_constraint(stage, state, time);
  }

  void apply_metric(const std::size_t block, Vector &result, const Vector &change) const override
  {
    const bool is_flow = block == 0;
    operators::mass_and_curl_curl(complex, is_flow ? 1 : 0, is_flow ? 0 : coupling, result, change);
  }

  double crossing_rate(const BlockVector &state) const override
  {
    return largest_crossing_rate(complex,
                                 velocity_of(state),
                                 magnetic_field(complex, harmonic, magnetic_part_of(state)),
                                 Form::face,
                                 coupling);
  }

  Fields fields(const BlockVector &state, const bool with_potential) override
  {
    Fields result;
    result.velocity = {complex.edges, velocity_of(state)};
    result.magnetic_field = {complex.faces,
                             magnetic_field(complex, harmonic, magnetic_part_of(state))};
    if (with_potential)
      result.vector_potential = coulomb_gauge(magnetic_part_of(state));
    return result;
  }

  void add_derived_fields(const Stage &stage, Fields &result) override
  {
    const StageFields x = named(stage);
    result.electric_field = electric_field(x.A_t);
    result.vorticity = {complex.edges, x.omega};
    result.current = {complex.edges, x.j};
    result.total_pressure = {complex.nodes, total_pressure(stage)};
  }

  /// The gradient in A grows with time, and would in the end cost B its last digits.
  void regauge(BlockVector &state) override
  {
    projection.remove_gradient(magnetic_part_of(state), 1e-4);
  }

  Balance settle(BlockVector &state, const Invariants &before) override
  {
    if (!closed_walls || !closed_walls->moves_the_reference())
      return {};
    closed_walls->settle(magnetic_part_of(state));
    const double change = invariants(state).magnetic_helicity - before.magnetic_helicity;
    return {0, change, 0, {{wall_columns::helicity, change}}};
  }

private:
  /// In the order of state_spaces() and auxiliary_spaces(). Only sweep() writes to them.
  StageFields named(const Stage &stage) const
  {
    auto &x = const_cast<BlockVector &>(stage.unknowns);
    return {velocity_of(stage.values),
            magnetic_part_of(stage.values),
            harmonic.field,
            ClosedWalls::outside_current_of(stage),
            x.block(0),
            x.block(1),
            x.block(2),
            x.block(3),
            x.block(4),
            x.block(5)};
  }

  /// The residuals of the three projections for the given fields, or their loads for empty ones.
  void project(const StageFields &x,
               const Vector &omega,
               const Vector &H,
               const Vector &j,
               Auxiliaries<Vector> &result) const
  {
    cell_loop(complex,
              std::tuple(edge(x.u), edge(x.A), face(x.B_harmonic), edge(omega), edge(H), edge(j)),
              std::tuple(edge(result.omega), edge(result.H), edge(result.j)),
              projections());
  }

  /// Likewise the ideal residuals. For an empty @p A_t, that of Ohm's law is T(u, H).
  void evolve(const StageFields &x, const Vector &A_t, const Loads &result, Vector &div_u) const
  {
    cell_loop(
      complex,
      std::tuple(edge(x.u), edge(x.omega), edge(x.H), edge(x.j), edge(x.u_t), edge(A_t), node(x.P)),
      std::tuple(edge(result.momentum), edge(result.ohm), node(div_u)),
      ideal_evolution(coupling));
  }

  double sweep_between_closed_walls(Stage &stage, double reduction);

  /// From this rank's shares of the squared L2 norms of a sweep's corrections.
  double relative_change(Stage &stage,
                         double u_t,
                         double A_t,
                         const Auxiliaries<double> &auxiliaries) const;

  Terms terms;
  std::optional<ClosedWalls> closed_walls;
  const Vector none;
  Vector r_ohm = complex.edges.make_vector();
  Auxiliaries<Vector> r{r_ohm, r_ohm, r_ohm};
};

double ConservativeScheme::sweep(Stage &stage, const double reduction)
{
  if (closed_walls)
    return sweep_between_closed_walls(stage, reduction);
  const StageFields x = named(stage);
  Vector &momentum = velocity_pressure.momentum(), &div_u = velocity_pressure.constraint();

  // 1. omega, H and j from u and B
  project(x, x.omega, x.H, x.j, r);
  std::vector<EdgeSystem> auxiliary{{x.omega, r.omega}, {x.H, r.H}, {x.j, r.j}};
  solvers.improve(auxiliary, reduction);

  // 2. What the momentum equation, Ohm's law and the constraint still lack
  evolve(x, x.A_t, {momentum, r_ohm}, div_u);
  terms.add_loads(stage, x, {momentum, r_ohm});
  combine(div_u, 1, stage.constraint);

  // 3. du/dt with P, and dA/dt = -E
  const ImplicitPart implicit = terms.implicit_part();
  EdgeSystem A_t{x.A_t, r_ohm, stage.implicit_step * implicit.of_potential};
  const double u_t = velocity_pressure.improve(
    x.u_t, x.P, stage.implicit_step * implicit.of_velocity, A_t, reduction);

  return relative_change(stage,
                         u_t,
                         A_t.squared_correction,
                         {auxiliary[0].squared_correction,
                          auxiliary[1].squared_correction,
                          auxiliary[2].squared_correction});
}

/// The same three steps.
double ConservativeScheme::sweep_between_closed_walls(Stage &stage, const double reduction)
{
  const StageFields x = named(stage);
  Vector &momentum = velocity_pressure.momentum(), &div_u = velocity_pressure.constraint();

  project(x, none, none, none, r);
  const Auxiliaries<double> auxiliaries = closed_walls->improve_auxiliaries(stage, x, r, reduction);

  evolve(x, none, {momentum, r_ohm}, div_u);
  closed_walls->make_residual(stage, x, r_ohm, reduction);
  terms.add_loads(stage, x, {momentum, r_ohm});
  combine(div_u, 1, stage.constraint);

  const ImplicitPart implicit = terms.implicit_part();
  const double A_t = closed_walls->improve_induction(
    x, r_ohm, stage.implicit_step * implicit.of_potential, reduction);
  const double u_t =
    velocity_pressure.improve(x.u_t, x.P, stage.implicit_step * implicit.of_velocity, reduction);
  return relative_change(stage, u_t, A_t, auxiliaries);
}

double ConservativeScheme::relative_change(Stage &stage,
                                           const double u_t,
                                           const double A_t,
                                           const Auxiliaries<double> &d) const
{
  const StageFields x = named(stage);
  const auto [du, dA, d_omega, dH, dj, u, H, j, A] = sum_over_ranks(std::array{u_t,
                                                                               A_t,
                                                                               d.omega,
                                                                               d.H,
                                                                               d.j,
                                                                               squared_norm(x.u),
                                                                               squared_norm(x.H),
                                                                               squared_norm(x.j),
                                                                               squared_norm(x.A)},
                                                                    complex.communicator());

  const auto [B, squared_wave_number] = MagneticScale(complex.geometry, H, j, A);
  const double dt = stage.step_size, flow = u + stage.squared_impulse + coupling * B;
  const double of_fields = stage.for_flow.measure(dt * dt * du, flow) +
                           stage.for_field.measure(dt * dt * squared_wave_number * dA, B);

  // The terms' work takes omega, H and j directly, however weak the nonlinear terms are. Without it
  // they still feed the next step's guess, which needs half the digits.
  const ImplicitPart implicit = terms.implicit_part();
  const double weight =
    problem.sources || !walls.no_slip.empty() || !walls.pseudo_vacuum.empty() ||
        !terms.further_names().empty()
      ? 1
      : std::clamp(
          dt * (implicit.of_velocity + implicit.of_potential) * squared_wave_number, 1e-6, 1.);
  const double of_omega = relative(d_omega / complex.geometry.squared_grid_number(), flow);
  return of_fields + weight * relative(dH + dj / squared_wave_number, B) +
         (implicit.of_potential > 0 ? weight : 1e-6) * of_omega;
}

Balance ConservativeScheme::balance_rates(const Stage &stage) const
{
  const StageFields x = named(stage);
  if (closed_walls)
  {
    Vector t = zero_like(x.u), unused = t, div_u = zero_like(x.P);
    Auxiliaries<Vector> loads{t, t, t};
    project(x, none, none, none, loads);
    if (!walls.no_slip.empty())
      evolve(x, none, {unused, t}, div_u);
    return sum_over_ranks(closed_walls->balance_rates(stage, x, std::move(loads), t, terms),
                          complex.communicator());
  }

  Balance rate = terms.balance_rates(stage, x, [&](const Vector &ohm) {
    return Balance{
      coupling * local_dot(ohm, x.j), 2 * local_dot(ohm, x.H), local_dot(ohm, x.omega)};
  });
  if (problem.is_compressible)
  {
    Vector divergence = complex.nodes.make_vector();
    operators::weak_divergence(complex, divergence, x.u);
    rate.energy -= local_dot(divergence, x.P);
  }
  return sum_over_ranks(rate, complex.communicator());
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
