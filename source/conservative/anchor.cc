// A liquid metal's applied field is up to 1e14 times the induced one, and nearly all of dA/dt is
// the gradient of the electric potential. The current is then far below the round-off of
// curl curl A. But round-off that stays the same is harmless: A takes it up, and Ohm's law alone
// decides the current. So the loads of H and j are evaluated once, at an anchor.
#include <helicity_mhd/conservative/conservative.h>
#include <helicity_mhd/operators/operators.h>

namespace helicity_mhd
{
namespace
{
/// In times of diffusion between nodes, the step beyond which sweeps lose the current's digits. A
/// small magnetic Prandtl number brings a strong field, and with it a lower limit.
constexpr double stiff_step = 1e7, stiff_step_of_a_metal = 100, prandtl_number_of_a_metal = 2e-4;
/// The round-off that is removed may be ten thousand times the current.
constexpr double cleaning_reduction = 1e-10;
} // namespace

bool ConservativeScheme::needs_anchor(const Parameters &parameters, const DeRhamComplex &complex)
{
  const double Re = parameters.physics.fluid_reynolds_number,
               Rm = parameters.physics.magnetic_reynolds_number;
  const double stiffness =
    parameters.time_stepping.step_size * complex.geometry.squared_grid_number() / Rm;
  const bool is_metal = std::isfinite(Re) && Rm < prandtl_number_of_a_metal * Re;
  return parameters.flow() == Flow::solved && std::isfinite(Rm) &&
         (parameters.is_steady() || stiffness > (is_metal ? stiff_step_of_a_metal : stiff_step));
}

void ConservativeScheme::anchor(Stage &stage) const
{
  if (!quasi_static)
    return;
  stage.increments["a"] = stage.unknowns.block("a") = 0;
  stage.anchored_H = stage.anchored_j = complex.edges.make_vector();
  const Vector &A = stage.values.block("A");
  operators::pairing(complex, stage.anchored_H, magnetic_field(complex, harmonic, A));
  operators::add_weak_curl(complex, 1, stage.anchored_j, A, harmonic.field);
  exterior.add_current(1, stage.anchored_j, exterior.moments(A, harmonic.field));
  combine(stage.anchored_j, 1, stage.outside_current);

  // No A could take up the parts of the round-off that are not planar, or not divergence-free.
  take_planar_part(stage.anchored_j, planar);
  const Subspace &interior = projection.interior;
  CurlFreeFields &curl_free = wall_map->curl_free_fields();
  Vector spurious = interior.part(stage.anchored_j);
  if (stage.outside_current.size() > 0)
  {
    const Vector outside = interior.part(stage.outside_current);
    current_crosses_walls = curl_free.is_crossed_by(outside);
    if (current_crosses_walls)
      combine(spurious, -1, outside);
  }
  interior.add(
    stage.anchored_j, -1, curl_free.load_of(curl_free.solve(spurious, cleaning_reduction)));
}

void ConservativeScheme::find_projections(Stage &stage) const
{
  // Each pass gains nearly what single precision allows.
  constexpr double reduction = 3e-5;
  const auto project_and_measure = [&] {
    for (unsigned int pass = 0; pass < 2; ++pass)
      improve(of_projections, stage, reduction);
    const StageFields x = named(stage);
    return sum_over_ranks(std::array{squared_norm(x.j), squared_norm(x.H)}, complex.communicator());
  };
  auto [j, H] = project_and_measure();

  // A metal's first current is gone long before the flow feels it. Its force would throw Newton's
  // method far off, so the field diffuses first, unless that current is round-off. So does an
  // outside field that has yet to enter.
  constexpr double faster_diffusion = 10, squared_round_off = 1e-18, squared_progress = 0.01;
  if (!quasi_static || (resistivity < faster_diffusion * viscosity && H > 0) ||
      j <= squared_round_off * complex.geometry.squared_grid_number() * H)
    return;
  constexpr unsigned int most_passes = 8;
  double before = Parameters::infinity;
  for (unsigned int pass = 0; pass < most_passes && j < squared_progress * before; ++pass)
  {
    add_terms(stage, workspace());
    improve(of_induction, stage, reduction);
    combine(stage.increments.at("a"), stage.implicit_step, stage.unknowns.block("a"), 0);
    before = std::exchange(j, project_and_measure()[0]);
  }
}

void ConservativeScheme::move_anchor(Stage &stage) const
{
  Vector &increment = stage.increments.at("a"), load = zero_like(increment);
  operators::pairing(complex, load, magnetic_field(complex, {}, increment));
  combine(stage.anchored_H, 1, load);
  operators::add_weak_curl(complex, 1, stage.anchored_j, increment);
  exterior.add_current(1, stage.anchored_j, exterior.moments(increment, {}));
  increment = 0;
}
} // namespace helicity_mhd
