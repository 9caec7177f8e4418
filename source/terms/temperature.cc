// A temperature T in the pressure's space, with the buoyancy T grad Phi. With the skew form
//
//   s(u; a, b) = ((u . grad a, b) - (a u, grad b)) / 2
//
//   (dT/dt, phi) = -s(u; T, phi) - (u, grad I(T phi)) / 2 - kappa (grad T, grad phi) + sources
//   (du/dt, v)   = ... - s(v; T, Phi) + (v, grad I(T Phi)) / 2
//
// s keeps the heat and the variance, and trades -(T, Phi) exactly against the kinetic energy. I
// interpolates at the nodes, so its terms vanish for a weakly divergence-free flow. With them P is
// the true pressure, and the iteration does not depend on the zero of T or of Phi.
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/de_rham/field.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/diffusion_inverse.h>
#include <helicity_mhd/terms/temperature.h>
#include <helicity_mhd/walls/thermal_walls.h>

namespace helicity_mhd
{
namespace
{
constexpr char temperature[] = "temperature", heat[] = "heat";

/// Of Stage::loads: the sources, and dT/dt on the fixed walls.
constexpr char heating[] = "heating", wall_rate[] = "rate of the wall's temperature";

/// Of the first projections.
constexpr double round_off = 1e-14;

auto heat_equation(const double kappa)
{
  return
    [kappa](const auto &cell, const auto &u, const auto &T, const auto &T_t, auto &r, auto &div_u) {
      constexpr int p = std::decay_t<decltype(cell)>::degree;
      const auto value = at_gauss_points(T);
      auto flow = kernels::evaluate<p + 1>(u), slope = grad(value), flux = slope;
      auto rate = at_gauss_points(T_t);
      cell.weigh(flow);
      cell.weigh(flux);
      for (int q = 0; q < rate.size; ++q)
      {
        rate.values[q] *= -cell.determinant(q);
        for (int c = 0; c < 3; ++c)
        {
          rate.values[q] -= flow.values[c][q] * slope.values[c][q] / 2;
          flux.values[c][q] = flow.values[c][q] * value.values[q] / 2 - kappa * flux.values[c][q];
        }
      }
      r = integrate(rate, flux);
      div_u = integrate(decltype(rate){}, flow);
    };
}

auto buoyancy()
{
  return [](const auto &cell, const auto &T, const auto &Phi, const auto &product, auto &momentum) {
    const auto a = at_gauss_points(T), b = at_gauss_points(Phi);
    const auto of_a = grad(a), of_b = grad(b);
    auto force = grad(at_gauss_points(product));
    for (int c = 0; c < 3; ++c)
      for (int q = 0; q < force.size; ++q)
        force.values[c][q] =
          (force.values[c][q] + a.values[q] * of_b.values[c][q] - b.values[q] * of_a.values[c][q]) /
          2;
    cell.weigh(force);
    momentum = integrate(force);
  };
}

/// With the mass matrix's own quadrature, so that a constant stays one on curved cells.
Vector load_of(const DeRhamComplex &complex, const Formula &formula, const double time)
{
  CellValues loads(complex.nodes.n_cells * complex.nodes.basis.size);
  std::vector<Point> values;
  on_all_ranks(complex.communicator(), [&] {
    for_each_cell(complex.geometry, complex.degree + 1, [&](PointEvaluator &points) {
      values.resize(points.n_points);
      formula.vector_values(points.n_points, points.all_positions().data(), time, values.data());
      points.integrate(complex.nodes.basis, values, loads);
    });
  });
  return complex.nodes.assemble(loads);
}

/// The largest |grad a| |grad b|. @p b may be @p a itself.
double largest_slopes(const DeRhamComplex &complex, const Vector &a, const Vector &b)
{
  double largest = 0;
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): a loop cannot name a vector twice.
  const Vector copy = b;
  cell_loop(complex,
            std::tuple(node(a), node(copy)),
            std::tuple(),
            [&](const auto &cell, const auto &a, const auto &b) {
              const auto squared_slopes = [&](const auto &field) {
                auto result = at_gauss_points(field);
                const auto slope = grad(result);
                auto flux = slope;
                cell.weigh(flux);
                for (int q = 0; q < result.size; ++q)
                  result.values[q] = (slope.values[0][q] * flux.values[0][q] +
                                      slope.values[1][q] * flux.values[1][q] +
                                      slope.values[2][q] * flux.values[2][q]) /
                                     cell.determinant(q);
                return result;
              };
              const auto of_a = squared_slopes(a), of_b = squared_slopes(b);
              for (int q = 0; q < of_a.size; ++q)
                for (unsigned int lane = 0; lane < kernels::width_of<Lanes>; ++lane)
                  largest = std::max(largest, of_a.values[q][lane] * of_b.values[q][lane]);
            });
  return std::sqrt(dealii::Utilities::MPI::max(largest, complex.communicator()));
}

class Temperature : public Term
{
public:
  Temperature(LinearSolvers &solvers, const TemperatureParameters &given, const BoundarySet &fixed)
    : Term(solvers)
    , given(given)
    , kappa(given.diffusivity)
    , walls(solvers, fixed, given.wall_value, given.wall_flux)
    , diffusion(walls.interior.solvers)
    , mass(operators::approximate_diagonal(complex, Form::node, 1, 0))
    , inverse_mass(operators::reciprocal(mass))
    , stiffness(operators::approximate_diagonal(complex, Form::node, 0, kappa))
    , mobility(inverse_mass)
    , wall_values(walls.values(0))
    , Phi(solve_mass(complex, load_of(complex, given.potential, 0), round_off))
    , gravity(std::sqrt(largest_slopes(complex, Phi, Phi)))
    , ones(complex.nodes.ones())
    , of_heat(ones)
    , of_energy(ones)
    , diffused_Phi(ones)
  {
    walls.interior.clear_walls(mobility);

    operators::mass(complex, of_heat, ones);
    operators::mass(complex, of_energy, Phi);
    of_energy *= -1;
    operators::laplace(complex, diffused_Phi, Phi);

    NamedField &field =
      fields.emplace_back(NamedField{temperature, &complex.nodes, NamedField::Role::further});
    field.has_law = true;
    field.diffusivity = kappa;
    field.mobility = &mobility;
    const double volume = dot(of_heat, ones);
    field.moments = {{heat, &of_heat, std::sqrt(volume), volume},
                     {Balance::potential_energy,
                      &of_energy,
                      std::sqrt(-dot(of_energy, Phi)),
                      dot(of_energy, ones)}};
    field.keeps_its_integral = fixed.empty();
  }

  void set_initial_values(BlockVector &state) const override
  {
    Vector &T = state.block(temperature) =
      solve_mass(complex, load_of(complex, given.initial_value, 0), round_off);
    walls.interior.clear_walls(T);
    combine(T, 1, wall_values);
  }

  void begin_step(Stage &stage, const BlockVector &state, const double time) override
  {
    Vector &load = stage.loads[heating];
    if (load.size() == 0 || given.source.depends_on_time() || given.wall_flux.depends_on_time())
    {
      walls.set_flux(load = zero_like(mass), stage.time);
      if (!given.source.is_zero())
        combine(load, 1, load_of(complex, given.source, stage.time));
    }

    const Vector &T = state.block(temperature),
                 &rate = stage.loads[wall_rate] = rate_on_walls(stage, T, time);
    Vector &T_t = stage.unknowns.block(temperature);
    walls.interior.clear_walls(T_t);
    combine(T_t, 1, rate);

    // A fluid at rest has the round-off of the buoyancy that its pressure balances.
    const double dt = stage.step_size;
    const double share =
      local_dot(T, mass, T) +
      dt * dt * (local_dot(load, inverse_mass, load) + local_dot(rate, mass, rate));
    stage.squared_impulse +=
      std::pow(dt * gravity, 2) * dealii::Utilities::MPI::sum(share, complex.communicator());
  }

  void add_loads(const Stage &stage, const StageFields &, const Loads &loads) const override
  {
    if (given.potential.is_zero())
      return;
    const Vector &T = stage.values.block(temperature);
    Vector product = T;
    product.scale(Phi);
    cell_loop(complex,
              std::tuple(node(T), node(Phi), node(product)),
              std::tuple(edge(loads.momentum).adding()),
              buoyancy());
  }

  bool has_ohm_load() const override { return false; }

  void residual(const Stage &stage, const StageFields &x, BlockVector &r) const override
  {
    Vector &lacking = r.block(temperature);
    set_imbalance(stage, x.u, lacking);
    if (walls.fixed.empty())
      return;
    Vector on_walls = walls.interior.on_walls(stage.unknowns.block(temperature));
    combine(on_walls, 1, stage.loads.at(wall_rate), -1);
    on_walls.scale(diagonal(stage.step_size));
    walls.interior.clear_walls(lacking);
    combine(lacking, 1, on_walls);
  }

  Vector inverse(const Stage &stage, const Vector &residual, const double reduction) const override
  {
    // begin_step() has set the walls' rates, so only Newton's method finds them lacking.
    const double tau = kappa * stage.implicit_step;
    Vector correction = zero_like(residual), rest = residual;
    if (stage.is_linear && !walls.fixed.empty())
    {
      correction = walls.interior.on_walls(residual);
      correction.scale(operators::reciprocal(diagonal(stage.implicit_step)));
      operators::mass_and_laplace(complex, 1 / tau, rest, correction);
      combine(rest, 1, residual, -tau);
    }
    walls.interior.add(correction, 1, diffusion.apply(tau, reduction, walls.interior.part(rest)));
    return correction;
  }

  bool is_symmetric_under(const Case::VectorFunction &motion) const override
  {
    // Of the domain's size. The differences are then right to about its square.
    constexpr double step = 1e-4, least_slope = 1e-6;
    const double length = complex.geometry.extent();
    double largest = 0;
    on_all_ranks(complex.communicator(), [&] {
      for_each_cell(complex.geometry, complex.degree + 1, [&](PointEvaluator &points) {
        for (const Point &x : points.all_positions())
          if (const Point v = motion(x, 0); dot(v, v) > 0)
          {
            const Point shift = step * length / coordinates::norm(v) * v;
            largest = std::max(
              largest,
              std::abs(given.potential.value(x + shift) - given.potential.value(x - shift)));
          }
      });
    });
    return dealii::Utilities::MPI::max(largest, complex.communicator()) <=
           least_slope * gravity * step * length;
  }

  /// The buoyancy frequency, where the two gradients are parallel.
  double frequency(const BlockVector &state) const override
  {
    return gravity > 0 ? std::sqrt(largest_slopes(complex, state.block(temperature), Phi)) : 0;
  }

  Balance balance_rates(const Stage &stage, const StageFields &x, Balance work) const override
  {
    const Vector &T = stage.values.block(temperature);
    Vector entering = reaction(stage, x.u), diffused = zero_like(T);
    combine(entering, 1, stage.loads.at(heating));
    if (kappa > 0)
      operators::laplace(complex, diffused, T);
    work.norms = {{temperature, local_dot(entering, T) - kappa * local_dot(diffused, T)},
                  {heat, local_dot(entering, ones)},
                  {Balance::potential_energy,
                   kappa * local_dot(diffused_Phi, T) - local_dot(entering, Phi) - work.energy}};
    return work;
  }

  void add_columns(const BlockVector &state, const Invariants &now, Columns &row) const override
  {
    const double volume = complex.geometry.total_volume();
    Vector excess = state.block(temperature), load = zero_like(excess);
    combine(excess, -now.norms.at(heat) / volume, ones);
    operators::mass(complex, load, excess);
    row.insert(row.end(),
               {{heat, now.norms.at(heat)},
                {"temperature_variance", dot(load, excess) / volume},
                {Balance::potential_energy, now.norms.at(Balance::potential_energy)}});
  }

  void add_stage_columns(const std::function<const Stage &()> &last_stage,
                         Columns &row) const override
  {
    if (complex.free_boundaries.empty())
      return;
    const Stage &stage = last_stage();
    walls.add_columns("heat_flux_", reaction(stage, velocity_of(stage.values)), stage.time, row);
  }

private:
  /// What the equation lacks at all nodes, as if no wall held any.
  void set_imbalance(const Stage &stage, const Vector &u, Vector &lacking) const
  {
    const Vector &T = stage.values.block(temperature);
    Vector divergence = zero_like(T);
    cell_loop(complex,
              std::tuple(edge(u), node(T), node(stage.unknowns.block(temperature))),
              std::tuple(node(lacking), node(divergence)),
              heat_equation(kappa));
    for_each_entry(T,
                   [r = lacking.begin(),
                    T = T.begin(),
                    div_u = divergence.begin(),
                    load = stage.loads.at(heating).begin()](const std::size_t i) {
                     r[i] += load[i] - T[i] * div_u[i] / 2;
                   });
  }

  /// The heat that holds the fixed nodes at their values. It closes the budget exactly.
  Vector reaction(const Stage &stage, const Vector &u) const
  {
    Vector lacking = zero_like(mass);
    if (!walls.fixed.empty())
      set_imbalance(stage, u, lacking);
    lacking *= -1;
    return walls.interior.on_walls(lacking);
  }

  /// The walls reach their values at the end of the step, on a parabola through those at its
  /// middle.
  Vector rate_on_walls(const Stage &stage, const Vector &T, const double time) const
  {
    const double dt = stage.step_size, bend = 4 * (stage.time - time) / dt - 2;
    const bool changes = given.wall_value.depends_on_time();
    Vector rate = changes ? walls.values(time + dt) : wall_values;
    // Only a stage that shares its step with another can leave the straight line.
    if (changes && 2 * stage.implicit_step < dt)
    {
      combine(rate, bend, walls.values(time), 1 + bend);
      combine(rate, -2 * bend, walls.values(time + dt / 2));
    }
    combine(rate, -1 / dt, walls.interior.on_walls(T), 1 / dt);
    return rate;
  }

  /// That of M0 + step kappa G^T M1 G. It gives the walls' equations the size of the others.
  Vector diagonal(const double step) const
  {
    Vector result = mass;
    combine(result, step, stiffness);
    return result;
  }

  const TemperatureParameters &given;
  const double kappa;
  const ThermalWalls walls;
  mutable DiffusionInverse diffusion;

  /// Diagonals.
  const Vector mass, inverse_mass, stiffness;
  Vector mobility;

  const Vector wall_values, Phi;
  /// The largest |grad Phi|.
  const double gravity;
  /// The constant 1, and the loads M0 1, -M0 Phi and G^T M1 G Phi.
  Vector ones, of_heat, of_energy, diffused_Phi;
};
} // namespace

std::unique_ptr<Term> make_temperature(LinearSolvers &solvers,
                                       const TemperatureParameters &parameters,
                                       const BoundarySet &fixed)
{
  return std::make_unique<Temperature>(solvers, parameters, fixed);
}
} // namespace helicity_mhd
