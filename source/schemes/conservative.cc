// Algorithm 1 of Hu, Lee and Xu. B is kept as B_harmonic + curl A, so that Faraday's law,
// dB/dt = -curl E, becomes dA/dt = -E, and div B = 0 cannot drift.
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/edge_velocity.h>

namespace helicity_mhd
{
namespace
{
// The paper's seven equations, as residuals: cell.mass(a) is the load (a, v), pairing(b) the same
// for a face field, and integrate() that of a product. They are evaluated in three passes.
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

// Ohm's law takes j from its definition, which lets resistivity be implicit.
auto diffusion(const double viscosity, const double resistivity)
{
  return [=](const auto &cell, const auto &u, const auto &A, const auto &B_harmonic,
             auto &of_momentum, auto &of_ohm) {
    of_momentum = curl_transpose(cell.mass(viscosity * curl(u)));                  // curl omega / Re
    of_ohm      = curl_transpose(cell.mass(resistivity * (B_harmonic + curl(A)))); // j / Rm
  };
}
// clang-format on

class ConservativeScheme : public EdgeVelocityScheme
{
public:
  using EdgeVelocityScheme::EdgeVelocityScheme;

  double sweep(Stage &stage, double reduction) override;
  Balance balance_rates(const Stage &stage) const override;
  Invariants invariants(const BlockVector &state) override;

  std::vector<const Space *> auxiliary_spaces() const override
  {
    return {&complex.nodes, &complex.edges, &complex.edges, &complex.edges};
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
    harmonic =
      projection.project(complex.faces.assemble(data.magnetic_field.loads), state.block(potential));
    solvers.release_curl_curl();
    state.block(velocity) = initial_velocity(data.velocity);
    return state;
  }

  void prepare(Stage &stage, const BlockVector &state, const double time) override
  {
    prepare_loads(stage, state, time, Form::edge);
  }

  void apply_metric(const std::size_t block, Vector &result, const Vector &change) const override
  {
    operators::mass_and_curl_curl(
      complex, block == velocity ? 1 : 0, block == velocity ? 0 : coupling, result, change);
  }

  double crossing_rate(const BlockVector &state) const override
  {
    return largest_crossing_rate(complex,
                                 state.block(velocity),
                                 magnetic_field(complex, harmonic, state.block(potential)),
                                 Form::face,
                                 coupling);
  }

  Fields fields(const BlockVector &state, const bool with_potential) override
  {
    Fields result;
    result.velocity = {complex.edges, state.block(velocity)};
    result.magnetic_field = {complex.faces,
                             magnetic_field(complex, harmonic, state.block(potential))};
    if (with_potential)
      result.vector_potential = coulomb_gauge(state.block(potential));
    return result;
  }

  void add_derived_fields(const Stage &stage, Fields &result) override
  {
    result.electric_field = electric_field(stage.unknowns.block(potential));
    result.vorticity = {complex.edges, stage.unknowns.block(vorticity)};
    result.current = {complex.edges, stage.unknowns.block(current)};
    result.total_pressure = {complex.nodes, stage.unknowns.block(pressure)};
  }

  /// The gradient in A grows with time, and would in the end cost B its last digits.
  void regauge(BlockVector &state) override
  {
    solvers.remove_gradient(state.block(potential), 1e-4);
  }

private:
  /// In a stage's unknowns, the first two are the rates du/dt and dA/dt = -E.
  enum Block : unsigned int
  {
    velocity,
    potential,
    pressure,
    vorticity,
    magnetizing,
    current
  };

  double relative_change(const Stage &stage,
                         double squared_u,
                         const EdgeSystem &ohm,
                         const std::vector<EdgeSystem> &auxiliary) const;

  BlockVector residuals = make_block_vector({&complex.edges, &complex.edges, &complex.edges});
};

double ConservativeScheme::sweep(Stage &stage, const double reduction)
{
  BlockVector &x = stage.unknowns, &r = residuals, &r_uP = velocity_pressure.residual;
  const auto u = edge(stage.values.block(velocity)), A = edge(stage.values.block(potential));
  const auto omega = edge(x.block(vorticity)), H = edge(x.block(magnetizing)),
             j = edge(x.block(current));
  const auto B_harmonic = face(harmonic.field);

  cell_loop(complex,
            std::tuple(u, A, B_harmonic, omega, H, j),
            std::tuple(edge(r.block(0)), edge(r.block(1)), edge(r.block(2))),
            projections());
  std::vector<EdgeSystem> auxiliary{{x.block(vorticity), r.block(0)},
                                    {x.block(magnetizing), r.block(1)},
                                    {x.block(current), r.block(2)}};
  solvers.improve(auxiliary, reduction);

  Vector &momentum = r_uP.block(0), &ohm = r.block(0);
  cell_loop(
    complex,
    std::tuple(
      u, omega, H, j, edge(x.block(velocity)), edge(x.block(potential)), node(x.block(pressure))),
    std::tuple(edge(momentum), edge(ohm), node(r_uP.block(1))),
    ideal_evolution(coupling));
  if (viscosity > 0 || resistivity > 0)
  {
    cell_loop(complex,
              std::tuple(u, A, B_harmonic),
              std::tuple(edge(r.block(1)), edge(r.block(2))),
              diffusion(viscosity, resistivity));
    combine(momentum, -1, r.block(1));
    combine(ohm, -1, r.block(2));
  }
  combine(momentum, 1, stage.force);
  combine(ohm, -1, stage.electric_source);
  combine(r_uP.block(1), 1, stage.constraint);

  EdgeSystem induction{x.block(potential), ohm, stage.implicit_step * resistivity};
  const double squared_u = velocity_pressure.improve(
    x.block(velocity), x.block(pressure), stage.implicit_step * viscosity, induction, reduction);
  return relative_change(stage, squared_u, induction, auxiliary);
}

double ConservativeScheme::relative_change(const Stage &stage,
                                           const double squared_u,
                                           const EdgeSystem &ohm,
                                           const std::vector<EdgeSystem> &auxiliary) const
{
  const auto [du, dA, dH, dj, u, H, j, A] =
    sum_over_ranks(std::array{squared_u,
                              ohm.squared_correction,
                              auxiliary[1].squared_correction,
                              auxiliary[2].squared_correction,
                              squared_norm(stage.values.block(velocity)) + squared_impulse(stage),
                              squared_norm(stage.unknowns.block(magnetizing)),
                              squared_norm(stage.unknowns.block(current)),
                              squared_norm(stage.values.block(potential))},
                   complex.communicator());

  const auto [B, squared_wave_number] = MagneticScale(complex.geometry, H, j, A);
  const double dt = stage.step_size;
  const double of_fields =
    relative(dt * dt * du, u + coupling * B) + relative(dt * dt * squared_wave_number * dA, B);

  // H and j enter the balance laws directly, however weak the nonlinear terms are.
  const double weight =
    problem.sources ? 1 : std::min(1., dt * (viscosity + resistivity) * squared_wave_number);
  return of_fields + weight * relative(dH + dj / squared_wave_number, B);
}

Balance ConservativeScheme::balance_rates(const Stage &stage) const
{
  const BlockVector &x = stage.unknowns;
  const Vector &u = stage.values.block(velocity), &omega = x.block(vorticity),
               &H = x.block(magnetizing), &j = x.block(current);

  Balance rate;
  if (viscosity > 0 || resistivity > 0)
    cell_loop(complex,
              std::tuple(edge(u), edge(H), edge(j)),
              std::tuple(),
              [&](const auto &cell, const auto &u, const auto &H, const auto &j) {
                const auto curl_u = curl(u), curl_u_load = cell.mass(curl_u);
                const auto j_load = cell.mass(j);
                rate.energy -=
                  viscosity * dot(curl_u, curl_u_load) + coupling * resistivity * dot(j, j_load);
                rate.magnetic_helicity -= 2 * resistivity * dot(H, j_load);
                rate.cross_helicity -=
                  viscosity * dot(curl(H), curl_u_load) + resistivity * dot(j, pairing(curl_u));
              });
  if (const Vector &f = stage.force; f.size() > 0)
    rate.add(1, {local_dot(f, u), 0, local_dot(f, H)});
  if (const Vector &s = stage.electric_source; s.size() > 0)
    rate.add(-1, {coupling * local_dot(s, j), 2 * local_dot(s, H), local_dot(s, omega)});
  if (problem.is_compressible)
  {
    Vector divergence = complex.nodes.make_vector();
    operators::weak_divergence(complex, divergence, u);
    rate.energy -= local_dot(divergence, x.block(pressure));
  }
  const auto sum = sum_over_ranks(
    std::array{rate.energy, rate.magnetic_helicity, rate.cross_helicity}, complex.communicator());
  return {sum[0], sum[1], sum[2]};
}

Invariants ConservativeScheme::invariants(const BlockVector &state)
{
  const Vector B = magnetic_field(complex, harmonic, state.block(potential));
  Vector divergence = complex.nodes.make_vector();
  std::array<long double, 4> sums{};
  cell_loop(
    complex,
    std::tuple(
      edge(state.block(velocity)), edge(state.block(potential)), face(B), face(harmonic.field)),
    std::tuple(node(divergence)),
    [&](const auto &cell,
        const auto &u,
        const auto &A,
        const auto &B,
        const auto &B_harmonic,
        auto &div_u) {
      const auto u_load = cell.mass(u);
      sums[0] += dot(u, u_load);
      sums[1] += dot(B, cell.mass(B));
      sums[2] += dot(A, pairing(B + B_harmonic));
      sums[3] += dot(u, pairing(B));
      div_u = grad_transpose(u_load);
    });
  std::array<double, 4> total;
  std::copy(sums.begin(), sums.end(), total.begin());
  total = sum_over_ranks(total, complex.communicator());
  return {total[0] / 2,
          coupling * total[1] / 2,
          total[2],
          total[3],
          operators::divergence_norm(complex, B),
          weak_norm(divergence)};
}
} // namespace

std::unique_ptr<Scheme>
make_conservative_scheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers)
{
  return std::make_unique<ConservativeScheme>(parameters, problem, solvers);
}
} // namespace helicity_mhd
