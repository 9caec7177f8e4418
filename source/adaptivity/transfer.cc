#include <helicity_mhd/adaptivity/transfer.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>

namespace helicity_mhd
{
namespace
{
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
  , circulations(scheme.projection.circulations(magnetic_part_of(state)))
{
  std::vector<const Vector *> vectors;
  for (unsigned int b = 0; b < state.n_blocks(); ++b)
    vectors.push_back(&state.block(b));
  if (scheme.harmonic.potential.size() > 0)
    vectors.push_back(&scheme.harmonic.potential);
  for (const Vector &vector : scheme.memory)
    vectors.push_back(&vector);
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

BlockVector CellState::restore(Scheme &scheme) const
{
  const std::vector<const Space *> spaces = scheme.state_spaces();
  BlockVector state = make_block_vector(spaces);
  std::size_t first = 0;
  for (unsigned int b = 0; b < spaces.size(); first += spaces[b++]->basis.size)
    state.block(b) = spaces[b]->from_cells(part(first, spaces[b]->basis.size));

  const Space &edges = scheme.complex.edges;
  const std::size_t size = edges.basis.size;
  const auto next = [&] {
    return edges.from_cells(part(std::exchange(first, first + size), size));
  };
  if (first + n_memory * size < values_per_cell)
    scheme.harmonic = scheme.projection.harmonic_field(fluxes, next());
  scheme.memory.resize(n_memory);
  std::generate(scheme.memory.begin(), scheme.memory.end(), next);
  return state;
}

void CellState::carry(Mesh &mesh,
                      const std::vector<Mesh::Change> &changes,
                      const unsigned int degree)
{
  const NodalBasis basis(Form::edge, degree);
  const auto for_each_block = [&](const auto member) {
    return [&, member](const unsigned int child, const double *in, double *out) {
      for (unsigned int first = 0; first < values_per_cell; first += basis.size)
        (basis.*member)(child, in + first, out + first);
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

  scheme.projection.add_curl_projection(A, B_load, 1e-12, scheme.solvers.face_load_norm(whole));
  scheme.projection.interior.solvers.release_curl_curl();
  if (!scheme.walls.pseudo_vacuum.empty())
    scheme.projection.remove_gradient(A, 1e-11);
  scheme.projection.set_circulations(A, kept);
  u = scheme.solvers.project(u_load);
  // A given flow need not be divergence-free.
  if (!scheme.is_flow_given())
    scheme.solvers.remove_gradient(u);
  return state;
}
} // namespace helicity_mhd
