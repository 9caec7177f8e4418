#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/walls/closed_walls.h>

namespace helicity_mhd
{
std::vector<Equations> WallMap::projections(const Equations::Residual &loads)
{
  return {{loads, [this](Stage &stage, const BlockVector &r, const double reduction) {
             std::vector<std::string> names{"H", "j"};
             if (stage.needs_vorticity)
               names.emplace_back("omega");
             add_mass_inverse(solvers, names, stage, r, reduction);
           }}};
}

std::vector<Equations> WallMap::induction(const Equations::Residual &loads)
{
  return {{loads, [this](Stage &stage, const BlockVector &r, const double reduction) {
             stage.squared_corrections["A"] =
               solve_ohm(solvers, stage, stage.unknowns.block("A"), r.block("A"), reduction);
           }}};
}

double WallMap::solve_ohm(LinearSolvers &in_space,
                          const Stage &stage,
                          Vector &A_t,
                          const Vector &residual,
                          const double reduction) const
{
  const ImplicitPart implicit = terms.implicit_part();
  const double step = stage.implicit_step;
  std::vector<EdgeSystem> system{
    {A_t, residual, step * implicit.of_potential, 0, {implicit.damping, step}}};
  in_space.improve(system, reduction);
  return system[0].squared_correction;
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
