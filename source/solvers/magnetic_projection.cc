#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/coarse_fields.h>
#include <helicity_mhd/solvers/magnetic_projection.h>
#include <helicity_mhd/solvers/small_matrix.h>
#include <helicity_mhd/solvers/wall_flux.h>

namespace helicity_mhd
{
namespace
{
/// Of the curl-curl solves: a tenth of the iteration's.
constexpr double tolerance = 1e-13;
/// Only the helicity's reference depends on how well a wall's trace is carried inside.
constexpr double trace_tolerance = 1e-10;
/// That much is left of a loop that was only a curl.
constexpr double remnant = 1e-8;

/// Its cells all have the same axes, so its constant fields and their circulations need no solve.
bool is_periodic_box(const Shape &shape)
{
  return shape.is_fully_periodic() && !shape.may_have_handles;
}
} // namespace

Vector magnetic_field(const DeRhamComplex &complex, const HarmonicField &harmonic, const Vector &A)
{
  Vector B = complex.faces.make_vector();
  operators::curl(complex, B, A);
  combine(B, 1, harmonic.field);
  return B;
}

MagneticProjection::MagneticProjection(LinearSolvers &solvers, const Walls &walls)
  : interior(solvers, walls.pseudo_vacuum)
  , solvers(solvers)
  , complex(solvers.complex)
{
  const auto add = [&](const std::vector<FluxLoop> &flows) {
    for (const FluxLoop &flow : flows)
      loops.push_back(face_field(complex, flow));
  };
  add(complex.mesh.flux_loops());
  add(find_flux_paths(complex.mesh.shape(), walls.outlets()));
  n_free = loops.size();
  if (!walls.conducting.empty())
    add(find_flux_paths(complex.mesh.shape(), walls.closed));

  for (Vector &part : is_periodic_box(complex.mesh.shape()) ? std::vector<Vector>()
                                                            : curl_free_fields(interior.complex))
  {
    Vector field = complex.edges.make_vector(), load = zero_like(field);
    interior.solvers.remove_gradient(part);
    interior.add(field, 1, part);
    set_circulations(field);
    operators::mass(complex, load, field);
    const double scale = 1 / std::sqrt(dot(field, load));
    gauge_fields.emplace_back(field) *= scale;
    gauge_loads.emplace_back(load) *= scale;
  }
}

void MagneticProjection::add_curl_projection(Vector &A,
                                             const Vector &face_load,
                                             const double tolerance,
                                             const double size)
{
  Vector part = interior.part(A);
  interior.solvers.solve_curl_curl(part, interior.part(face_load), tolerance, size);
  A = interior.on_walls(A);
  interior.add(A, 1, part);
}

void MagneticProjection::remove_gradient(Vector &A, const double tolerance)
{
  Vector part = interior.part(A);
  interior.solvers.remove_gradient(part, tolerance);
  A = interior.on_walls(A);
  interior.add(A, 1, part);
}

void MagneticProjection::relax(Vector &potential,
                               const Vector &field,
                               const double tolerance,
                               const double size)
{
  Vector load = zero_like(field), correction = zero_like(potential);
  operators::face_mass(complex, load, field);
  load *= -1;
  add_curl_projection(correction, load, tolerance, std::max(size, solvers.face_load_norm(load)));
  // The solver leaves an arbitrary gauge, and a change of mesh would turn that into a field.
  set_circulations(correction);
  remove_gradient(correction, std::max(tolerance, gauge::for_helicity / 10));
  combine(potential, 1, correction);
}

void MagneticProjection::find_basis()
{
  for (std::size_t k = harmonics.size(); k < n_free; ++k)
  {
    Vector &potential = potentials.emplace_back(complex.edges.make_vector());
    relax(potential, loops[k], tolerance, 0);

    Vector &harmonic = harmonics.emplace_back(zero_like(loops[k]));
    operators::curl(complex, harmonic, potential);
    combine(harmonic, 1, loops[k]);
    if (harmonic.l2_norm() < remnant * loops[k].l2_norm())
      harmonic = 0;
  }
}

void MagneticProjection::set_wall_flux(HarmonicField &harmonic, const Vector &wall_flux)
{
  std::vector<double> fluxes = harmonic.fluxes;
  fluxes.resize(loops.size());
  Vector potential = complex.edges.make_vector(), missing = wall_flux;
  combine(potential, 1, harmonic.potential);
  combine(missing, -1, harmonic.field);
  const std::vector<double> before = circulations(potential);

  // The walls' flux may be nothing but the round-off of the fields behind them, whose sum no
  // potential can give.
  const double round_off =
    tolerance * interior.on_walls(wall_flux).l2_norm() +
    8 * std::numeric_limits<double>::epsilon() * (wall_flux.l2_norm() + potential.l2_norm());
  add_wall_flux(complex, interior, loops, interior.on_walls(missing), round_off, fluxes, potential);
  relax(potential, harmonic_field(fluxes, potential).field, tolerance, 0);
  set_circulations(potential, before);
  harmonic = harmonic_field(fluxes, potential);
}

void MagneticProjection::move_trace(Vector &A, HarmonicField &harmonic)
{
  Vector moved = interior.on_walls(A), field = complex.faces.make_vector();
  if (moved.l2_norm() == 0)
    return;
  operators::curl(complex, field, moved);
  relax(moved, field, trace_tolerance, 0);
  set_circulations(moved);

  combine(A, -1, moved);
  combine(moved, 1, harmonic.potential);
  harmonic = harmonic_field(harmonic.fluxes, moved);
}

HarmonicField MagneticProjection::project(const Vector &load, Vector &A, const Vector &wall_flux)
{
  HarmonicField harmonic;
  const auto rest_of_load = [&] {
    Vector rest = zero_like(load);
    operators::face_mass(complex, rest, harmonic.field);
    combine(rest, 1, load, -1);
    return rest;
  };
  if (wall_flux.size() > 0)
    set_wall_flux(harmonic, wall_flux);

  find_basis();
  const std::size_t n = n_free;
  const double size = solvers.face_load_norm(load);
  std::vector<double> gram(n * n), rhs(n);
  Vector remainder = rest_of_load(), product = zero_like(load);
  for (std::size_t k = 0; k < n; ++k)
  {
    operators::face_mass(complex, product, harmonics[k]);
    for (std::size_t l = 0; l < n; ++l)
      gram[k * n + l] = dot(product, harmonics[l]);
    rhs[k] = dot(harmonics[k], remainder);
  }

  if (const std::vector<double> fluxes = solve_gram(gram, rhs, parallel_to_round_off);
      std::any_of(fluxes.begin(), fluxes.end(), [](const double flux) { return flux != 0; }))
  {
    Vector potential = zero_like(A);
    combine(potential, 1, harmonic.potential);
    harmonic.fluxes.resize(loops.size());
    for (std::size_t k = 0; k < n; ++k)
    {
      harmonic.fluxes[k] += fluxes[k];
      combine(potential, fluxes[k], potentials[k]);
    }
    harmonic = harmonic_field(harmonic.fluxes, potential);
    remainder = rest_of_load();
  }

  // The second pass finds what is weak beside the rest.
  for (unsigned int pass = 0; pass < 2; ++pass)
    add_curl_projection(A, remainder, tolerance, size);
  remove_gradient(A, gauge::for_output);
  if (!gauge_fields.empty())
    set_circulations(A);
  const std::vector<double> present = pairings(A, harmonics);
  add_constant(A, present, std::vector<double>(present.size()));
  return harmonic;
}

HarmonicField MagneticProjection::harmonic_field(const std::vector<double> &fluxes,
                                                 const Vector &potential) const
{
  if (fluxes.empty() && interior.on_walls(potential).l2_norm() == 0)
    return {};
  HarmonicField result{fluxes, potential, complex.faces.make_vector()};
  operators::curl(complex, result.field, potential);
  for (std::size_t k = 0; k < fluxes.size(); ++k)
    combine(result.field, fluxes[k], loops.at(k));
  return result;
}

std::vector<double> MagneticProjection::pairings(const Vector &A,
                                                 const std::vector<Vector> &fields) const
{
  std::vector<double> result;
  Vector load = zero_like(A);
  for (std::size_t k = 0; k < fields.size() && is_periodic_box(complex.mesh.shape()); ++k)
  {
    operators::pairing(complex, load, fields[k]);
    result.push_back(dot(A, load));
  }
  return result;
}

void MagneticProjection::add_constant(Vector &A,
                                      const std::vector<double> &from,
                                      const std::vector<double> &to) const
{
  // A unit constant along d pairs to 1 with loop d in each coarse cell, and to 0 with any curl.
  const auto n_coarse_cells = static_cast<double>(complex.mesh.shape().coarse.cells.size());
  if (!from.empty())
    combine(A,
            1 / n_coarse_cells,
            constant_edge_field(complex, {{to[0] - from[0], to[1] - from[1], to[2] - from[2]}}));
}

std::vector<double> MagneticProjection::circulations(const Vector &A) const
{
  std::vector<double> values = pairings(A, loops);
  for (const Vector &load : gauge_loads)
    values.push_back(dot(A, load));
  return values;
}

void MagneticProjection::set_circulations(Vector &A, std::vector<double> values) const
{
  const std::vector<double> present = circulations(A);
  values.resize(present.size());
  if (gauge_fields.empty())
    add_constant(A, present, values);
  for (std::size_t k = 0; k < gauge_fields.size(); ++k)
    combine(A, values[k] - present[k], gauge_fields[k]);
}
} // namespace helicity_mhd
