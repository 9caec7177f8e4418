#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/walls/thermal_walls.h>

namespace helicity_mhd
{
ThermalWalls::ThermalWalls(LinearSolvers &solvers,
                           const BoundarySet &fixed,
                           Formula value,
                           const Formula &flux)
  : fixed(fixed)
  , interior(solvers, without(solvers.complex.free_boundaries, fixed))
  , complex(solvers.complex)
  , value(std::move(value))
  , fixed_faces(complex, fixed, kernels::gauss(static_cast<int>(complex.degree) + 1))
  , other_faces(complex,
                flux.is_zero() ? BoundarySet() : interior.complex.free_boundaries,
                load_quadrature(complex))
  , flux(
      other_faces,
      [flux](const Point &x, const double t) { return Point{{flux.value(x, t)}}; },
      flux.depends_on_time())
  , inverse_areas(complex.nodes.make_vector())
{
  boundary_loop(fixed_faces,
                std::tuple(),
                std::tuple(node(inverse_areas)),
                [](const FaceBatch &face, auto &area) {
                  FaceValues ones;
                  ones.fill({{Lanes{} + 1}});
                  face.integrate(ones, area);
                });
  inverse_areas = operators::reciprocal(interior.on_walls(inverse_areas));
}

Vector ThermalWalls::values(const double time) const
{
  const NodalBasis &basis = complex.nodes.basis;
  const Geometry &geometry = complex.geometry;
  const std::vector<unsigned int> on_walls = complex.mesh.entities_on(fixed);
  CellValues values(geometry.n_cells * basis.size);
  on_all_ranks(complex.communicator(), [&] {
    for (std::size_t cell = 0; cell < geometry.n_cells; ++cell)
      for (unsigned int i = 0; i < basis.size && on_walls[cell] != 0; ++i)
        if (on_walls[cell] & basis.entity(i).bit())
          values[cell * basis.size + i] = value.value(
            {{geometry.nodes(cell, 0)[i], geometry.nodes(cell, 1)[i], geometry.nodes(cell, 2)[i]}},
            time);
  });
  return complex.nodes.from_cells(values);
}

void ThermalWalls::set_flux(Vector &load, const double time) const
{
  const WallSamples::Values &given = flux.at(time);
  boundary_loop(
    other_faces, std::tuple(), std::tuple(node(load)), [&](const FaceBatch &face, auto &result) {
      FaceValues values;
      std::copy(given[face.index].begin(), given[face.index].end(), values.begin());
      face.integrate(values, result);
    });
}

void ThermalWalls::add_columns(const std::string &prefix,
                               Vector reaction,
                               const double time,
                               Columns &row) const
{
  const Shape &shape = complex.mesh.shape();
  std::vector<double> sums(shape.boundary_names.size());
  const auto add = [&](const FaceBatch &face, const auto &density) {
    for (std::size_t q = 0; q < face.points.size(); ++q)
      sums[face.boundary] += kernels::sum_of_lanes(face.points[q].JxW * density[q].x[0]);
  };
  reaction.scale(inverse_areas);
  boundary_loop(
    fixed_faces,
    std::tuple(node(reaction)),
    std::tuple(),
    [&](const FaceBatch &face, const auto &density) { add(face, face.values(density)); });
  const WallSamples::Values &given = flux.at(time);
  for (const FaceBatch &face : other_faces.batches)
    add(face, given[face.index]);
  sums = sum_over_ranks(sums, complex.communicator());

  for (const std::string &name : shape.names())
  {
    double &sum = row.emplace_back(prefix + name, 0).second;
    for (const unsigned int id : shape.boundaries_named(name))
      sum += sums[id];
  }
}
} // namespace helicity_mhd
