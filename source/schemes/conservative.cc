// Algorithm 1 of Hu, Lee and Xu. B is kept as B_harmonic + curl A, so that Faraday's law,
// dB/dt = -curl E, becomes dA/dt = -E, and div B = 0 cannot drift.
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/conservative.h>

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
} // namespace

void ConservativeScheme::project(const StageFields &x,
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

void ConservativeScheme::evolve(const StageFields &x,
                                const Vector &A_t,
                                const Loads &result,
                                Vector &div_u) const
{
  cell_loop(
    complex,
    std::tuple(edge(x.u), edge(x.omega), edge(x.H), edge(x.j), edge(x.u_t), edge(A_t), node(x.P)),
    std::tuple(edge(result.momentum), edge(result.ohm), node(div_u)),
    ideal_evolution(coupling));
}

double ConservativeScheme::sweep(Stage &stage, const double reduction)
{
  const StageFields x = named(stage);
  Vector &momentum = velocity_pressure.momentum(), &div_u = velocity_pressure.constraint();

  // 1. omega, H and j from u and B
  const Auxiliaries<double> auxiliaries = improve_auxiliaries(stage, x, reduction);

  // 2. What the momentum equation, Ohm's law and the constraint still lack
  evolve(x, inertia_of(x), {momentum, r_ohm}, div_u);
  EdgeSystem A_t = add_terms(stage, x, momentum, reduction);
  combine(div_u, 1, stage.constraint);

  // 3. du/dt with P, and dA/dt = -E. In one space they share their passes over the cells.
  const double tau = stage.implicit_step * terms.implicit_part().of_velocity;
  velocity_pressure.damping = A_t.damping;
  if (closed_walls)
    A_t.squared_correction = improve_induction(A_t, reduction);
  const double u_t = closed_walls ? velocity_pressure.improve(x.u_t, x.P, tau, reduction)
                                  : velocity_pressure.improve(x.u_t, x.P, tau, A_t, reduction);
  return relative_change(stage, x, u_t, A_t.squared_correction, auxiliaries);
}

Auxiliaries<double> ConservativeScheme::improve_auxiliaries(Stage &stage,
                                                            const StageFields &x,
                                                            const double reduction,
                                                            const bool with_omega)
{
  if (closed_walls)
  {
    project(x, none, none, none, r);
    return closed_walls->improve_auxiliaries(stage, x, r, reduction);
  }
  project(x, x.omega, x.H, x.j, r);
  std::vector<EdgeSystem> systems{{x.H, r.H}, {x.j, r.j}};
  if (with_omega)
    systems.push_back({x.omega, r.omega});
  solvers.improve(systems, reduction);
  return {with_omega ? systems[2].squared_correction : 0,
          systems[0].squared_correction,
          systems[1].squared_correction};
}

EdgeSystem ConservativeScheme::add_terms(Stage &stage,
                                         const StageFields &x,
                                         Vector &momentum,
                                         const double reduction)
{
  terms.add_loads(stage, x, {momentum, r_ohm}, true);
  if (closed_walls)
    closed_walls->make_residual(stage, x, r_ohm, reduction);
  terms.add_loads(stage, x, {momentum, r_ohm}, false);

  const ImplicitPart implicit = terms.implicit_part();
  const double step = stage.implicit_step;
  return {x.A_t, r_ohm, step * implicit.of_potential, 0, {implicit.damping, step}};
}

double ConservativeScheme::improve_induction(const EdgeSystem &system, const double reduction)
{
  if (closed_walls)
    return closed_walls->improve_induction(system, reduction);
  std::vector<EdgeSystem> alone{system};
  solvers.improve(alone, reduction);
  return alone[0].squared_correction;
}

double ConservativeScheme::relative_change(Stage &stage,
                                           const StageFields &x,
                                           const double u_t,
                                           const double A_t,
                                           const Auxiliaries<double> &d) const
{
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
        terms.has_further_loads()
      ? 1
      : std::clamp(
          dt * (implicit.of_velocity + implicit.of_potential) * squared_wave_number, 1e-6, 1.);
  const double of_omega = relative(d_omega / complex.geometry.squared_grid_number(), flow);
  return of_fields + weight * relative(dH + dj / squared_wave_number, B) +
         (implicit.of_potential > 0 ? weight : 1e-6) * of_omega;
}

Balance ConservativeScheme::rates(const Stage &stage, const StageFields &x) const
{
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

  Balance rate = terms.balance_rates(stage, x, [&](const Vector &ohm, bool) {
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

} // namespace helicity_mhd
