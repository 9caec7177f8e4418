// Algorithm 1 of Hu, Lee and Xu. B is kept as B_harmonic + curl A, so that Faraday's law,
// dB/dt = -curl E, becomes dA/dt = -E, and div B = 0 cannot drift.
#include <helicity_mhd/conservative/conservative.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>

namespace helicity_mhd
{
namespace
{
// The paper's seven equations, as residuals: cell.mass(a) is the load (a, v), pairing(b) the same
// for a face field, and integrate() that of a product. They are evaluated in three passes.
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

auto ideal_momentum(const double c)
{
  return [c](const auto &cell, const auto &u, const auto &omega, const auto &H, const auto &j,
             const auto &u_t, const auto &P, auto &momentum, auto &div_u) {
    const auto inertia = cell.mass(u_t);
    auto forces = cross(at_points(u), at_points(omega));
    forces.add_cross(c, at_points(j), at_points(H));
    momentum = integrate(forces) - inertia - cell.mass(grad(P)); // u_t + grad P = u x omega + c j x H
    div_u    = -1 * grad_transpose(inertia);                     // div u = 0
  };
}

auto ideal_ohm()
{
  return [](const auto &cell, const auto &u, const auto &H, const auto &A_t, auto &ohm) {
    ohm = integrate(cross(at_points(u), at_points(H))) - cell.mass(A_t); // E + u x H = 0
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

double ConservativeScheme::sweep(Stage &stage, const double reduction)
{
  const StageFields x = named(stage);
  Vector &momentum = velocity_pressure.momentum(), &div_u = velocity_pressure.constraint();

  // 1. omega, H and j from u and B
  const Auxiliaries<double> auxiliaries = improve_auxiliaries(stage, x, reduction);

  // 2. du/dt with P, from what the momentum equation and the constraint still lack
  cell_loop(complex,
            std::tuple(edge(x.u), edge(x.omega), edge(x.H), edge(x.j), edge(x.u_t), node(x.P)),
            std::tuple(edge(momentum), node(div_u)),
            ideal_momentum(coupling));
  combine(div_u, 1, stage.constraint);
  add_terms(stage, x, momentum);
  const ImplicitPart implicit = terms.implicit_part();
  const double step = stage.implicit_step;
  velocity_pressure.damping = {implicit.damping, step};
  const double u_t = velocity_pressure.improve(x.u_t, x.P, step * implicit.of_velocity, reduction);

  // 3. dA/dt = -E, in the new flow. That squares the factor by which an Alfven wave's error falls.
  combine(velocity_of(stage.values), step, velocity_pressure.correction.block(0));
  return relative_change(stage, x, u_t, improve_induction(stage, x, reduction), auxiliaries);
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

void ConservativeScheme::add_terms(const Stage &stage, const StageFields &x, Vector &momentum)
{
  r_ohm = 0;
  if (closed_walls)
    r_interior = 0;
  terms.add_loads(stage, x, {momentum, r_ohm}, true);
  terms.add_loads(stage, x, {momentum, closed_walls ? r_interior : r_ohm}, false);
}

double
ConservativeScheme::improve_induction(Stage &stage, const StageFields &x, const double reduction)
{
  // Closed walls add the inertia themselves.
  cell_loop(complex,
            std::tuple(edge(x.u), edge(x.H), edge(closed_walls ? none : x.A_t)),
            std::tuple(edge(r_ohm).adding()),
            ideal_ohm());
  const ImplicitPart implicit = terms.implicit_part();
  const double step = stage.implicit_step;
  std::vector<EdgeSystem> system{
    {x.A_t, r_ohm, step * implicit.of_potential, 0, {implicit.damping, step}}};
  if (closed_walls)
  {
    closed_walls->make_residual(stage, x, r_ohm, reduction);
    combine(r_ohm, 1, r_interior);
    return closed_walls->improve_induction(system[0], reduction);
  }
  solvers.improve(system, reduction);
  return system[0].squared_correction;
}

double ConservativeScheme::relative_change(Stage &stage,
                                           const StageFields &x,
                                           const double u_t,
                                           const double A_t,
                                           const Auxiliaries<double> &d) const
{
  std::array shares{u_t, A_t, d.omega, d.H, d.j, 0., 0., 0., 0.};
  const std::array<const Vector *, 4> fields{{&x.u, &x.H, &x.j, &x.A}};
  for (std::size_t k = 0; k < 4 && !stage.squared_sizes; ++k)
    shares[5 + k] = squared_norm(*fields[k]);
  const auto [du, dA, d_omega, dH, dj, new_u, new_H, new_j, new_A] =
    sum_over_ranks(shares, complex.communicator());
  const std::array sizes = stage.squared_sizes.value_or(std::array{new_u, new_H, new_j, new_A});
  const auto [u, H, j, A] = sizes;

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
  const double of_H_and_j = relative(dH + dj / squared_wave_number, B);
  stage.squared_sizes = of_fields + of_H_and_j < 1e-3 ? std::optional(sizes) : std::nullopt;
  return of_fields + weight * of_H_and_j + (implicit.of_potential > 0 ? weight : 1e-6) * of_omega;
}

Balance ConservativeScheme::rates(const Stage &stage, const StageFields &x) const
{
  if (closed_walls)
  {
    Vector t = zero_like(x.u);
    Auxiliaries<Vector> loads{t, t, t};
    project(x, none, none, none, loads);
    if (!walls.no_slip.empty())
      operators::add_cross(complex, 1, t, x.u, x.H);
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
