#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/walls/closed_walls.h>
#include <helicity_mhd/walls/vacuum.h>
#include <helicity_mhd/walls/wall_columns.h>

namespace helicity_mhd
{
namespace
{
/// K C v
Vector curl_load(const DeRhamComplex &complex, const Vector &v)
{
  Vector load = zero_like(v);
  operators::pairing(complex, load, magnetic_field(complex, {}, v));
  return load;
}
} // namespace

ClosedWalls::ClosedWalls(Scheme &scheme, const Terms &terms)
  : WallMap(scheme, terms)
  , interior(scheme.projection.interior)
  , plain_vorticity(!scheme.walls.no_slip.empty())
  , has_ohm_terms(terms.implicit_part().of_potential > 0 || terms.implicit_part().damping ||
                  scheme.problem.has_electric_source || terms.has_further_ohm_loads())
{
  const Walls &walls = scheme.walls;
  if (scheme.problem.wall_velocity && !without(walls.moving, walls.pseudo_vacuum).empty())
    dragged.emplace(complex, walls, scheme.problem);
}

void ClosedWalls::prepare(Stage &stage) const
{
  if (stage.outside_current.size() == 0 || scheme.problem.walls_depend_on_time)
    stage.outside_current = outside_current(scheme, stage.time);
}

std::vector<std::string> ClosedWalls::budget_columns() const
{
  std::vector<std::string> names{
    wall_columns::energy, wall_columns::helicity, wall_columns::cross_helicity};
  if (current_mass.has_thin_walls())
    names.emplace_back(wall_columns::joule_heat);
  return names;
}

void ClosedWalls::improve_currents(LinearSolvers &in_space,
                                   const std::vector<std::string> &plain,
                                   const std::string &current,
                                   Stage &stage,
                                   const BlockVector &r,
                                   const double reduction) const
{
  std::vector<std::string> together = plain;
  if (current_mass.has_thin_walls())
  {
    EdgeSystem system{stage.unknowns.block(current), r.block(current)};
    current_mass.improve(in_space, system, reduction);
    stage.squared_corrections[current] = system.squared_correction;
  }
  else
    together.push_back(current);
  if (!together.empty())
    add_mass_inverse(in_space, together, stage, r, reduction);
}

Vector outside_current(const Scheme &scheme, const double time)
{
  if (!scheme.problem.outside_field || scheme.walls.pseudo_vacuum.empty())
    return {};
  const BoundaryFaces faces(
    scheme.complex, scheme.walls.pseudo_vacuum, load_quadrature(scheme.complex));
  const WallSamples samples(faces, scheme.problem.outside_field, true);
  const WallSamples::Values &B = samples.at(time);
  Vector load = scheme.complex.edges.make_vector();
  boundary_loop(
    faces, std::tuple(), std::tuple(edge(load)), [&](const FaceBatch &face, auto &result) {
      FaceValues current;
      for (std::size_t q = 0; q < face.points.size(); ++q)
        current[q] = cross(face.points[q].normal, B[face.index][q]);
      face.integrate(current, result);
    });
  // A vacuum answers only to what the fluid adds to the applied field.
  if (const Vacuum *vacuum = scheme.vacuum())
    vacuum->add_current(-1, load, vacuum->moments(scheme.problem.outside_field, time));
  scheme.projection.interior.clear_walls(load);
  return load;
}

Vector &
ClosedWalls::ideal_load(const Equations::Residual &loads, const Stage &stage, BlockVector &r)
{
  loads(stage, r);
  if (drags())
  {
    trace = dragged->trace(stage.values.block("A"), scheme.harmonic.field, stage.time);
    operators::add_mass(complex, -1, r.block("A"), trace);
  }
  return r.block("A");
}

void ClosedWalls::finish_residual(const Stage &stage, Vector &t) const
{
  combine(t, 1, of_terms);
  interior.clear_walls(t);
  if (!drags())
    return;
  combine(t, 1, trace);
  combine(t, -1, interior.on_walls(stage.unknowns.block("A")));
}

void ClosedWalls::add_rate(Stage &stage, const BlockVector &r, const double reduction)
{
  Vector &A_t = stage.unknowns.block("A");
  const Vector part = interior.part(r.block("A"));
  Vector correction = zero_like(part);
  double &squared = stage.squared_corrections["A"];
  squared = solve_ohm(stage, correction, part, reduction);
  interior.add(A_t, 1, correction);
  if (!drags())
    return;
  const Vector on_walls = interior.on_walls(r.block("A"));
  combine(A_t, 1, on_walls);
  if (scheme.is_quasi_static())
    combine(stage.unknowns.block("a"), 1, on_walls);
  squared += local_dot(on_walls, solvers.mass_inverse.diagonal, on_walls);
}

double ClosedWalls::product_on_walls(const Vector &a, const Vector &b) const
{
  Vector load = zero_like(a);
  current_mass.add_of_walls(1, load, a);
  return local_dot(load, b);
}

Balance
ClosedWalls::balance_rates(const Stage &stage, const Equations::Residual &loads, BlockVector &r)
{
  const Walls &walls = scheme.walls;
  const StageFields x = named(stage);
  const double c = scheme.coupling;
  loads(stage, r);
  const Vector &of_omega = r.block("omega");

  Balance entering;
  if (drags())
  {
    // The Poynting flux: what the wall's current has beyond j.
    Vector current = r.block("j");
    operators::add_mass(complex, -1, current, x.j);
    entering.energy += c * local_dot(interior.on_walls(x.A_t), current);
  }
  if (x.outside_current.size() > 0)
    entering.energy -= c * local_dot(x.A_t, x.outside_current);

  double terms_on_vorticity = 0;
  Balance rate = terms.balance_rates(stage, x, [&](const Vector &load, const bool electromotive) {
    std::array<double, 3> products{};
    if (electromotive)
      products = {{local_dot(load, x.omega), local_dot(load, x.H), local_dot(load, x.j)}};
    else if (has_ohm_terms)
      products = work(stage, r, load);
    const auto [on_omega, on_H, on_j] = products;
    terms_on_vorticity += on_omega;
    return Balance{c * on_j, 2 * on_H, on_omega};
  });

  // K C is symmetric but for the integral of (a x b) . n.
  if (moves_the_reference())
  {
    const Vector of_rate = curl_load(complex, x.A_t);
    entering.magnetic_helicity +=
      local_dot(x.A, of_rate) - local_dot(x.A_t, curl_load(complex, x.A));
    entering.cross_helicity += local_dot(x.u, of_rate) - local_dot(x.A_t, of_omega);
  }
  // G^T K B is the flux through the walls.
  if (scheme.harmonic.field.size() > 0 || !walls.pseudo_vacuum.empty())
  {
    Vector flux = zero_like(x.P);
    operators::grad_transpose(complex, flux, r.block("H"));
    entering.cross_helicity -= local_dot(flux, x.P);
  }
  // What omega lacks of X (K C u).
  if (plain_vorticity)
  {
    Vector &t = r.block("A") = 0;
    operators::add_cross(complex, 1, t, x.u, x.H);
    entering.cross_helicity +=
      local_dot(x.A_t, of_omega) - terms_on_vorticity - local_dot(t, x.omega);
  }

  double joule_heat = 0;
  if (current_mass.has_thin_walls())
  {
    const auto [on_omega, on_H] = lost_in_thin_walls(stage);
    entering.magnetic_helicity -= 2 * on_H;
    entering.cross_helicity -= plain_vorticity ? 0 : on_omega;
    joule_heat = c * scheme.resistivity * product_on_walls(x.j, x.j);
  }

  entering.columns = {{wall_columns::energy, entering.energy},
                      {wall_columns::helicity, entering.magnetic_helicity},
                      {wall_columns::cross_helicity, entering.cross_helicity}};
  if (current_mass.has_thin_walls())
    entering.columns[wall_columns::joule_heat] = joule_heat;
  rate.add(1, entering);
  return rate;
}

Balance ClosedWalls::settle(BlockVector &state, const Invariants &before)
{
  if (!moves_the_reference())
    return {};
  Vector &A = magnetic_part_of(state);
  HarmonicField harmonic = scheme.harmonic;
  Vector settled = A;
  if (drags())
    scheme.projection.move_trace(settled, harmonic);
  if (!scheme.walls.pseudo_vacuum.empty())
  {
    scheme.projection.remove_gradient(settled, gauge::for_helicity);
    scheme.projection.set_circulations(settled);
  }
  // Only now, so that a solver's failure leaves the two as they were.
  A.swap(settled);
  scheme.harmonic = std::move(harmonic);
  const double change = scheme.invariants(state).magnetic_helicity - before.magnetic_helicity;
  return {0, change, 0, {{wall_columns::helicity, change}}};
}
} // namespace helicity_mhd
