#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/walls/closed_walls.h>
#include <helicity_mhd/walls/vacuum.h>

namespace helicity_mhd
{
std::vector<Equations> WallMap::projections(const Equations::Residual &loads)
{
  return {{loads,
           [this](Stage &stage, const BlockVector &r, const double reduction) {
             std::vector<std::string> names{"H", "j"};
             if (stage.needs_vorticity)
               names.emplace_back("omega");
             add_mass_inverse(solvers, names, stage, r, reduction);
           },
           {"omega", "H", "j"}}};
}

std::vector<Equations> WallMap::induction(const Equations::Residual &loads)
{
  return {{loads,
           [this](Stage &stage, const BlockVector &r, const double reduction) {
             stage.squared_corrections["A"] =
               solve_ohm(stage, stage.unknowns.block("A"), r.block("A"), reduction);
           },
           {"A"}}};
}

CurlFreeFields &WallMap::curl_free_fields()
{
  if (!curl_free)
    curl_free.emplace(scheme.projection.interior.solvers, current_mass);
  return *curl_free;
}

double WallMap::solve_ohm(Stage &stage, Vector &A_t, const Vector &residual, const double reduction)
{
  const Subspace &interior = scheme.projection.interior;
  const ImplicitPart implicit = terms.implicit_part();
  const auto improve = [&](Vector &x, const Vector &rhs, const double step) {
    EdgeSystem system{x, rhs, step * implicit.of_potential, 0, {implicit.damping, step}};
    const Vacuum &vacuum = *scheme.vacuum();
    Operator of_vacuum;
    if (!stage.is_linear && vacuum.is_stiff(system.tau))
      of_vacuum = [&](Vector &load, const Vector &a) {
        vacuum.add_current(system.tau, load, vacuum.moments(a, {}));
      };
    current_mass.improve(interior.solvers, system, reduction, of_vacuum);
    return system.squared_correction;
  };
  if (!scheme.is_quasi_static())
    return improve(A_t, residual, stage.implicit_step);

  // The curl-free part sees only the mass matrix. For the rest, any step that is long beside the
  // time of diffusion gives nearly the same result, but a longer one would magnify the round-off.
  constexpr double diffusion_times = 10, potential_reduction = 1e-4;
  const Vector e = curl_free_fields().solve(residual, std::min(reduction, potential_reduction));
  Vector rest = curl_free->load_of(e), a = zero_like(e);
  combine(rest, 1, residual, -1);
  const double L = complex.geometry.extent(),
               longest = diffusion_times * L * (L + current_mass.largest_conductance()) /
                         implicit.of_potential,
               share = stage.implicit_step > longest ? longest / stage.implicit_step : 1;
  const double squared = share * improve(a, rest, share * stage.implicit_step);
  combine(A_t, 1, e);
  combine(A_t, share, a);
  interior.add(stage.unknowns.block("a"), share, a);
  return local_dot(e, residual) + squared;
}

Balance WallMap::balance_rates(const Stage &stage, const Equations::Residual &, BlockVector &r)
{
  const StageFields x = named(stage);
  Balance rate = terms.balance_rates(stage, x, [&](const Vector &ohm, bool) {
    return Balance{
      scheme.coupling * local_dot(ohm, x.j), 2 * local_dot(ohm, x.H), local_dot(ohm, x.omega)};
  });
  if (scheme.problem.is_compressible)
  {
    operators::weak_divergence(complex, r.block("P"), x.u);
    rate.energy -= local_dot(r.block("P"), x.P);
  }
  return rate;
}

std::unique_ptr<WallMap> make_wall_map(Scheme &scheme, const Terms &terms)
{
  if (scheme.walls.closed.empty())
    return std::make_unique<WallMap>(scheme, terms);
  return scheme.complex.degree == 1 ? make_projection_map(scheme, terms)
                                    : make_moment_map(scheme, terms);
}
} // namespace helicity_mhd
