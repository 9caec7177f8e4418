#include <helicity_mhd/adaptivity/transfer.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>

namespace helicity_mhd
{
namespace
{
using Role = NamedField::Role;

/// Of the projections after a change of mesh: a tenth of what the guard asks of the helicity.
constexpr double tolerance = 1e-12;

std::map<std::string, Form> further_forms(const Scheme &scheme)
{
  std::map<std::string, Form> forms;
  for (const NamedField &field : scheme.field_list().with(Role::further))
    forms[field.name] = field.space->basis.form;
  return forms;
}

/// The constraints of a new mesh change the potential's trace, but a wall's faces belong to one
/// cell each, so they can keep the flux that was carried.
void keep_wall_flux(Scheme &scheme, const CellValues &potential)
{
  const DeRhamComplex &complex = scheme.complex;
  Vector flux = complex.faces.make_vector();
  cell_loop(complex,
            std::tuple(Broken<Form::edge>{potential}),
            std::tuple(face(flux).once()),
            [](const auto &, const auto &a, auto &B) { B = curl(a); });
  combine(
    flux,
    1,
    scheme.projection.harmonic_field(scheme.harmonic.fluxes, complex.edges.make_vector()).field);
  if (scheme.projection.interior.on_walls(flux).l2_norm() > 0)
    scheme.projection.set_wall_flux(scheme.harmonic, flux);
}
} // namespace

CellState::CellState(const Scheme &scheme, const BlockVector &state)
  : n_memory(static_cast<unsigned int>(scheme.memory.size()))
  , fluxes(scheme.harmonic.fluxes)
  , further(further_forms(scheme))
  , circulations(scheme.projection.circulations(magnetic_part_of(state)))
{
  std::vector<const Vector *> vectors;
  for (unsigned int b = 0; b < state.n_blocks(); ++b)
    if (scheme.field_list().state()[b].role != Role::further)
      vectors.push_back(&state.block(b));
  if (scheme.harmonic.potential.size() > 0)
    vectors.push_back(&scheme.harmonic.potential);
  for (const Vector &vector : scheme.memory)
    vectors.push_back(&vector);
  for (const auto &entry : further)
    vectors.push_back(&state.block(entry.first));
  for (const Vector *vector : vectors)
    values_per_cell += vector->space().basis.size;

  values.resize(scheme.complex.geometry.n_cells * values_per_cell);
  std::size_t first = 0;
  for (const Vector *vector : vectors)
  {
    vector->space().to_cells(*vector, values.data() + first, values_per_cell);
    first += vector->space().basis.size;
  }
}

CellValues CellState::part(const std::size_t first, const std::size_t size) const
{
  CellValues result;
  result.reserve(values.size() / values_per_cell * size);
  for (std::size_t cell = 0; cell < values.size(); cell += values_per_cell)
    result.insert(result.end(), &values[cell + first], &values[cell + first] + size);
  return result;
}

std::size_t CellState::own_size(const unsigned int degree) const
{
  std::size_t size = values_per_cell;
  for (const auto &entry : further)
    size -= kernels::dofs_per_cell(entry.second, static_cast<int>(degree));
  return size;
}

std::vector<NodalBasis> CellState::bases(const unsigned int degree) const
{
  const NodalBasis edges(Form::edge, degree);
  std::vector<NodalBasis> result(own_size(degree) / edges.size, edges);
  for (const auto &entry : further)
    result.emplace_back(entry.second, degree);
  return result;
}

template <typename Visit>
void CellState::for_each_further(const Scheme &scheme, const Visit &visit) const
{
  std::size_t first = own_size(scheme.complex.degree);
  for (const auto &[name, form] : further)
  {
    const std::size_t size = kernels::dofs_per_cell(form, static_cast<int>(scheme.complex.degree));
    for (const NamedField &field : scheme.field_list().with(Role::further))
      if (field.name == name && field.space->basis.form == form)
        visit(*field.space, name, part(first, size));
    first += size;
  }
}

void CellState::check_further_fields(const Scheme &scheme) const
{
  const std::map<std::string, Form> wanted = further_forms(scheme);
  const auto [there, here] =
    std::mismatch(further.begin(), further.end(), wanted.begin(), wanted.end());
  if (there != further.end() && (here == wanted.end() || *there < *here))
    throw InputError("Cannot resume: this run lacks the checkpoint's field '" + there->first +
                     "'.");
  if (here != wanted.end())
    throw InputError("Cannot resume: the checkpoint lacks the field '" + here->first +
                     "'. Start from it as Initial conditions/Earlier run instead.");
}

BlockVector CellState::restore(Scheme &scheme) const
{
  BlockVector state = scheme.field_list().make_state();
  std::size_t first = 0;
  const auto next = [&](const Space &space) {
    return space.from_cells(part(std::exchange(first, first + space.basis.size), space.basis.size));
  };
  for (const NamedField &field : scheme.field_list().state())
    if (field.role != Role::further)
      state.block(field.name) = next(*field.space);

  const Space &edges = scheme.complex.edges;
  if (first + std::size_t{n_memory} * edges.basis.size < own_size(scheme.complex.degree))
    scheme.harmonic = scheme.projection.harmonic_field(fluxes, next(edges));
  scheme.memory.resize(n_memory);
  std::generate(scheme.memory.begin(), scheme.memory.end(), [&] { return next(edges); });
  for_each_further(scheme, [&](const Space &space, const auto &name, const CellValues &stored) {
    state.block(name) = space.from_cells(stored);
  });
  return state;
}

void CellState::carry(Mesh &mesh,
                      const std::vector<Mesh::Change> &changes,
                      const unsigned int degree)
{
  const std::vector<NodalBasis> all = bases(degree);
  const auto for_each_block = [&](const auto member) {
    return [&, member](const unsigned int child, const double *in, double *out) {
      for (auto basis = all.begin(); basis != all.end(); in += basis->size, out += basis++->size)
        (*basis.*member)(child, in, out);
    };
  };
  mesh.adapt(changes,
             values,
             values_per_cell,
             for_each_block(&NodalBasis::prolongate),
             for_each_block(&NodalBasis::restrict_and_add));
}

BlockVector CellState::make_conforming(Scheme &scheme) const
{
  const DeRhamComplex &complex = scheme.complex;
  const std::size_t size = complex.edges.basis.size;
  BlockVector state = restore(scheme);
  Vector &u = velocity_of(state), &A = magnetic_part_of(state);

  const std::vector<double> kept =
    circulations.empty() ? scheme.projection.circulations(A) : circulations;

  // The carried B is the flux loops plus the curl of both potentials. What the new harmonic
  // potential misses goes into A.
  const CellValues carried_u = part(0, size);
  CellValues carried_A = part(size, size);
  if (scheme.harmonic.potential.size() > 0)
  {
    const CellValues before = part(2 * size, size);
    if (!scheme.walls.conducting.empty())
      keep_wall_flux(scheme, before);
    const CellValues after = complex.edges.to_cells(scheme.harmonic.potential);
    for (std::size_t i = 0; i < carried_A.size(); ++i)
      carried_A[i] += before[i] - after[i];
  }

  Vector u_load = zero_like(u), B_load = complex.faces.make_vector(), whole = zero_like(B_load);
  cell_loop(complex,
            std::tuple(Broken<Form::edge>{carried_u}, Broken<Form::edge>{carried_A}),
            std::tuple(edge(u_load), face(B_load)),
            [](const auto &cell, const auto &u, const auto &A, auto &of_u, auto &of_B) {
              of_u = cell.mass(u);
              of_B = cell.mass(curl(A));
            });
  // Flux that has moved between the loops and the potentials.
  if (scheme.harmonic.fluxes != fluxes)
  {
    std::vector<double> moved = fluxes;
    for (std::size_t k = 0; k < moved.size(); ++k)
      moved[k] -= scheme.harmonic.fluxes[k];
    operators::face_mass(
      complex, whole, scheme.projection.harmonic_field(moved, zero_like(A)).field);
    combine(B_load, 1, whole);
  }
  operators::face_mass(complex, whole, scheme.harmonic.field);
  combine(whole, 1, B_load);

  scheme.projection.add_curl_projection(A, B_load, tolerance, scheme.solvers.face_load_norm(whole));
  scheme.projection.interior.solvers.release_curl_curl();
  if (!scheme.walls.pseudo_vacuum.empty())
    scheme.projection.remove_gradient(A, gauge::for_helicity);
  scheme.projection.set_circulations(A, kept);
  u = scheme.solvers.project(u_load);
  // A given flow need not be divergence-free.
  if (!scheme.is_flow_given())
    scheme.solvers.remove_gradient(u);

  for_each_further(scheme, [&](const Space &space, const auto &name, const CellValues &carried) {
    CellValues loads(carried.size());
    std::vector<Point> at_points;
    for_each_cell(complex.geometry, complex.degree + 1, [&](PointEvaluator &points) {
      points.values(space.basis, carried, at_points);
      points.integrate(space.basis, at_points, loads);
    });
    state.block(name) = solve_mass(complex, space.assemble(loads), tolerance);
  });
  return state;
}
} // namespace helicity_mhd
