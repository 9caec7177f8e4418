// How much a sweep has changed the step: the change of u over the size of both fields, plus that of
// B over its own size, plus those of omega, H and j as far as anything depends on them.
#include <helicity_mhd/conservative/conservative.h>
#include <helicity_mhd/operators/operators.h>

namespace helicity_mhd
{
namespace
{
/// Auxiliary fields that only feed the next step's guess need half the digits.
constexpr double weight_of_a_guess = 1e-6;
/// After a smaller change, the fields' sizes are known well enough for the rest of the step.
constexpr double settled = 1e-3;
/// A fluid at rest has only the round-off of the forces that balance in it. This share of what they
/// could do stands in for its flow.
constexpr double share_of_balance = 1e-6;
/// Without any force, a flow that moves by this share of the domain in a step does so.
constexpr double least_shift = 1e-8;
constexpr double share_of_anchor = 1e-6;
/// The electric potential may cancel all but this share of the current that u x B would drive.
constexpr double share_of_emf = 1e-4;
} // namespace

double ConservativeScheme::relative_change(Stage &stage) const
{
  const StageFields x = named(stage);
  auto &squared = stage.squared_corrections;
  const auto size = [&](const Vector &v) { return stage.squared_sizes ? 0 : squared_norm(v); };
  const auto [du, dA, d_omega, dH, dj, new_u, new_H, new_j, new_A] =
    sum_over_ranks(std::array{squared["u"],
                              squared["A"],
                              stage.needs_vorticity ? squared["omega"] : 0,
                              squared["H"],
                              squared["j"],
                              size(x.u),
                              size(x.H),
                              size(x.j),
                              size(x.A)},
                   complex.communicator());
  const std::array sizes = stage.squared_sizes.value_or(std::array{new_u, new_H, new_j, new_A});
  const auto [u, H, j, A] = sizes;

  const auto [B, squared_wave_number] = MagneticScale(complex.geometry, H, j, A);
  const double dt = stage.step_size, flow = u + stage.squared_impulse + coupling * B;
  const double of_u = stage.for_flow.measure(dt * dt * du, flow),
               of_B = stage.for_field.measure(dt * dt * squared_wave_number * dA, B),
               of_omega = relative(d_omega / complex.geometry.squared_grid_number(), flow),
               of_H_and_j = relative(dH + dj / squared_wave_number, B);
  stage.relative_changes["u"] = of_u;
  stage.relative_changes["A"] = of_B;
  stage.squared_sizes = of_u + of_B + of_H_and_j < settled ? std::optional(sizes) : std::nullopt;

  // The work of terms and walls takes omega, H and j directly, however weak the nonlinear terms
  // are. That of diffusion goes with its rate.
  const ImplicitPart implicit = terms.implicit_part();
  const double diffusion =
    dt * (implicit.of_velocity + implicit.of_potential) * squared_wave_number;
  const bool is_worked_on = problem.sources || !walls.no_slip.empty() ||
                            !walls.pseudo_vacuum.empty() || terms.has_further_loads();
  const double weight = is_worked_on ? 1 : std::clamp(diffusion, weight_of_a_guess, 1.),
               omega_weight = implicit.of_potential > 0 ? weight : weight_of_a_guess;
  return of_u + of_B + weight * of_H_and_j + omega_weight * of_omega +
         Scheme::relative_change(stage);
}

std::map<std::string, double> ConservativeScheme::yardsticks(const Stage &stage) const
{
  if (is_flow_given())
    return {};
  const StageFields x = named(stage);
  const Vector of_nodes = operators::approximate_diagonal(complex, Form::node, 1, 0);
  std::array norms = sum_over_ranks(std::array{squared_norm(x.u),
                                               squared_norm(x.omega),
                                               squared_norm(x.H),
                                               squared_norm(x.j),
                                               squared_norm(x.A_t),
                                               local_dot(x.P, of_nodes, x.P)},
                                    complex.communicator());
  for (double &norm : norms)
    norm = std::sqrt(norm);
  const auto [u, omega, H, j, E, P] = norms;

  const double dt = stage.step_size, L = complex.geometry.extent() / M_PI,
               unit = std::sqrt(complex.geometry.total_volume()), root_c = std::sqrt(coupling);
  const double moving = std::hypot(u, root_c * std::min(H, j * L));
  // Hartmann layers add to the viscous friction.
  const double speed =
    moving / unit + viscosity / L + L / dt +
    (viscosity < resistivity ? root_c * H / unit * std::sqrt(viscosity / resistivity) : 0);
  const double flow = moving + share_of_balance * P / speed + least_shift * unit * L / dt,
               emf = flow * H / unit;
  const double least_j = std::min(flow / (root_c * L), emf / (resistivity + L * L / dt));

  // A field may all but vanish in the step, and leave the round-off of what it was.
  const auto of_anchor = [&](const Vector &load) {
    return load.size() > 0
             ? share_of_anchor * weighted_norm(load, solvers.mass_inverse.inverse_diagonal)
             : 0;
  };

  std::map<std::string, double> sizes{
    {"u", flow / dt},
    {"omega", omega + flow / L},
    {"P", P + flow * speed},
    {"H", H + of_anchor(stage.anchored_H)},
    {"j", j + share_of_emf * least_j + of_anchor(stage.anchored_j)},
    {"A", E + emf + resistivity * j}};
  for (const auto &[name, norm] : declared.further_norms(stage.values))
    sizes[name] = std::sqrt(2 * norm) / dt;
  return sizes;
}
} // namespace helicity_mhd
