#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/walls/closed_walls.h>
#include <helicity_mhd/walls/wall_columns.h>

namespace helicity_mhd
{
namespace
{
constexpr char outside_name[] = "outside current";

/// K C v
Vector curl_load(const DeRhamComplex &complex, const Vector &v)
{
  Vector load = zero_like(v);
  operators::pairing(complex, load, magnetic_field(complex, {}, v));
  return load;
}
} // namespace

ClosedWalls::ClosedWalls(Scheme &scheme, const bool has_ohm_terms)
  : scheme(scheme)
  , complex(scheme.complex)
  , interior(scheme.projection.interior)
  , map(make_wall_map(scheme.solvers, interior, !scheme.walls.no_slip.empty()))
  , has_ohm_terms(has_ohm_terms)
{
  const Walls &walls = scheme.walls;
  if (scheme.problem.wall_velocity && !without(walls.moving, walls.pseudo_vacuum).empty())
    footpoints.emplace(complex, walls, scheme.problem);
}

void ClosedWalls::prepare(Stage &stage) const
{
  if (Vector &load = stage.loads[outside_name];
      load.size() == 0 || scheme.problem.walls_depend_on_time)
    load = outside_current(scheme, stage.time);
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
  scheme.projection.interior.clear_walls(load);
  return load;
}

const Vector &ClosedWalls::outside_current_of(const Stage &stage, const Vector &none)
{
  const auto found = stage.loads.find(outside_name);
  return found == stage.loads.end() ? none : found->second;
}

Auxiliaries<double> ClosedWalls::improve_auxiliaries(Stage &stage,
                                                     const StageFields &x,
                                                     Auxiliaries<Vector> &loads,
                                                     const double reduction)
{
  combine(loads.j, 1, x.outside_current);
  return map->improve(stage, x, loads, reduction);
}

void ClosedWalls::make_residual(Stage &stage,
                                const StageFields &x,
                                Vector &t,
                                const double reduction)
{
  const auto correct = [&](Vector wanted, const Vector &present) {
    combine(wanted, -1, present);
    combine(x.A_t, 1, wanted);
    squared_correction += local_dot(wanted, scheme.solvers.mass_inverse.diagonal, wanted);
  };
  squared_correction = 0;
  if (drags())
  {
    const Vector e = footpoints->trace(x.A, x.B_harmonic, stage.time);
    operators::add_mass(complex, -1, t, e);
    correct(e, interior.on_walls(x.A_t));
  }

  Vector inside = x.A_t;
  interior.clear_walls(inside);
  const Vector *rate = map->transpose(stage, t, reduction);
  is_solved = rate != nullptr && !has_ohm_terms;
  if (is_solved)
    return correct(*rate, inside);
  if (rate != nullptr)
  {
    combine(inside, -1, *rate);
    t = 0;
  }
  operators::add_mass(complex, -1, t, inside);
}

double ClosedWalls::improve_induction(const EdgeSystem &whole, const double reduction)
{
  if (is_solved)
    return squared_correction;
  const Vector part = interior.part(whole.residual);
  Vector correction = zero_like(part);
  std::vector<EdgeSystem> system{{correction, part, whole.tau, 0, whole.damping}};
  interior.solvers.improve(system, reduction);
  interior.add(whole.solution, 1, correction);
  return squared_correction + system[0].squared_correction;
}

Balance ClosedWalls::balance_rates(const Stage &stage,
                                   const StageFields &x,
                                   Auxiliaries<Vector> loads,
                                   const Vector &t,
                                   const Terms &terms) const
{
  const Walls &walls = scheme.walls;
  const double c = scheme.coupling;
  Balance entering;
  if (drags())
  {
    // The Poynting flux: what the wall's current has beyond j.
    Vector current = loads.j;
    operators::add_mass(complex, -1, current, x.j);
    entering.energy += c * local_dot(interior.on_walls(x.A_t), current);
  }
  if (x.outside_current.size() > 0)
    entering.energy -= c * local_dot(x.A_t, x.outside_current);
  combine(loads.j, 1, x.outside_current);

  double terms_on_vorticity = 0;
  Balance rate = terms.balance_rates(stage, x, [&](const Vector &load, const bool electromotive) {
    Auxiliaries<double> work{};
    if (electromotive)
      work = {local_dot(load, x.omega), local_dot(load, x.H), local_dot(load, x.j)};
    else if (has_ohm_terms)
      work = map->work(stage, x, loads, load, x.A_t);
    terms_on_vorticity += work.omega;
    return Balance{c * work.j, 2 * work.H, work.omega};
  });

  // K C is symmetric but for the integral of (a x b) . n.
  if (moves_the_reference())
  {
    const Vector of_rate = curl_load(complex, x.A_t);
    entering.magnetic_helicity +=
      local_dot(x.A, of_rate) - local_dot(x.A_t, curl_load(complex, x.A));
    entering.cross_helicity += local_dot(x.u, of_rate) - local_dot(x.A_t, loads.omega);
  }
  // G^T K B is the flux through the walls.
  if (scheme.harmonic.field.size() > 0 || !walls.pseudo_vacuum.empty())
  {
    Vector flux = zero_like(x.P);
    operators::grad_transpose(complex, flux, loads.H);
    entering.cross_helicity -= local_dot(flux, x.P);
  }
  // What omega lacks of X (K C u).
  if (!walls.no_slip.empty())
    entering.cross_helicity +=
      local_dot(x.A_t, loads.omega) - terms_on_vorticity - local_dot(t, x.omega);

  entering.columns = {{wall_columns::energy, entering.energy},
                      {wall_columns::helicity, entering.magnetic_helicity},
                      {wall_columns::cross_helicity, entering.cross_helicity}};
  rate.add(1, entering);
  return rate;
}

void ClosedWalls::settle(Vector &A) const
{
  HarmonicField harmonic = scheme.harmonic;
  Vector settled = A;
  if (drags())
    scheme.projection.move_trace(settled, harmonic);
  if (!scheme.walls.pseudo_vacuum.empty())
  {
    scheme.projection.remove_gradient(settled, 1e-11);
    scheme.projection.set_circulations(settled);
  }
  // Only now, so that a solver's failure leaves the two as they were.
  A.swap(settled);
  scheme.harmonic = std::move(harmonic);
}
} // namespace helicity_mhd
