#include <helicity_mhd/de_rham/cell_map.h>
#include <helicity_mhd/field_files/measured_field.h>
#include <helicity_mhd/input_checks/input_checks.h>
#include <helicity_mhd/mesh/walls.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/simulation/case_on_mesh.h>

namespace helicity_mhd
{
namespace
{
using coordinates::norm;

bool contains(const CellMap &map, const Point &x, const double distance_from_walls)
{
  // On the unit cube. Neighbours overlap by more than the error, so no point falls between them.
  constexpr double tolerance = 1e-4, overlap = 1e-3;
  const std::optional<Point> reference = map.locate(x, tolerance);
  for (unsigned int face = 0; face < 6 && reference; ++face)
  {
    const unsigned int d = face / 2;
    const double depth = face % 2 == 0 ? (*reference)[d] : 1 - (*reference)[d];
    const bool is_wall =
      map.complex.mesh.cells()[map.cell].boundary[face] != OwnedCell::no_boundary;
    if (!(depth >= (is_wall ? distance_from_walls / norm(map.at(*reference, d)) : -overlap)))
      return false;
  }
  return reference.has_value();
}

void widen(Patch &patch, const Point &x)
{
  for (unsigned int d = 0; d < 3; ++d)
  {
    patch.lower[d] = std::min(patch.lower[d], x[d]);
    patch.upper[d] = std::max(patch.upper[d], x[d]);
  }
}

/// The bounds of the nodes of a cell, or of one of its faces.
Patch nodes_of(const DeRhamComplex &complex,
               const std::size_t cell,
               const std::optional<unsigned int> face = {})
{
  Point middle{{0.5, 0.5, 0.5}};
  if (face)
    middle[*face / 2] = *face % 2;
  const Point centre = CellMap{complex, cell}.at(middle);
  Patch patch{centre, centre, centre};
  const NodalBasis &basis = complex.nodes.basis;
  const Geometry &geometry = complex.geometry;
  for (unsigned int i = 0; i < basis.size; ++i)
    if (!face || basis.point(i)[*face / 2] == middle[*face / 2])
      widen(patch,
            {{geometry.nodes(cell, 0)[i], geometry.nodes(cell, 1)[i], geometry.nodes(cell, 2)[i]}});
  return patch;
}

/// A curved cell bulges between its nodes, and the true wall lies beyond it.
Patch with_curvature(Patch patch, const DeRhamComplex &complex, const std::size_t cell)
{
  const CellMap map{complex, cell};
  if (!complex.geometry.is_cartesian(cell))
  {
    for (unsigned int i = 0; i < 27; ++i)
    {
      const unsigned int a = i % 3, b = i / 3 % 3, c = i / 9;
      widen(patch, complex.mesh.position(complex.mesh.cells()[cell], {{a / 2., b / 2., c / 2.}}));
    }
    constexpr double relative_margin = 0.1;
    const Point margin = relative_margin * (patch.upper - patch.lower);
    patch.lower = patch.lower - margin;
    patch.upper = patch.upper + margin;
  }
  patch.contains = [map](const Point &x, const double distance) {
    return contains(map, x, distance);
  };
  return patch;
}

/// Whether a mesh file repeats along axis @p d after its whole @p length.
bool repeats_along(const CoarseMesh &mesh, const unsigned int d, const double length)
{
  // As much as the Gmsh reader lets translations differ.
  constexpr double tolerance = 1e-6;
  return std::any_of(
    mesh.periodic_pairs.begin(), mesh.periodic_pairs.end(), [&](const PeriodicPair &pair) {
      Point along{};
      along[d] = std::copysign(length, pair.translation[d]);
      return norm(pair.translation - along) < tolerance * length;
    });
}

/// This rank's cells, for the reader of a file. @p complex must outlive the result. Collective.
MeshPart mesh_part(const Parameters &parameters, const DeRhamComplex &complex)
{
  using Kind = Parameters::Mesh::Geometry;
  const Shape &shape = complex.mesh.shape();
  const BoundarySet conducting = Walls(parameters.walls, shape).conducting;
  MeshPart part;
  part.is_box = parameters.mesh.geometry == Kind::box;
  part.available_bytes = memory_per_rank(complex.communicator());
  part.lower = complex.geometry.lower_corner();
  part.upper = complex.geometry.upper_corner();
  const kernels::Rule rule = load_quadrature(complex);
  for (int q = 0; q < rule.size; ++q)
    part.quadrature.push_back({rule.points[q], rule.weights[q]});

  for (unsigned int d = 0; d < 3; ++d)
    part.is_periodic[d] = parameters.mesh.geometry == Kind::file
                            ? repeats_along(shape.coarse, d, part.upper[d] - part.lower[d])
                            : parameters.mesh.periodic[d];
  for (unsigned int side = 0; side < 6; ++side)
    for (const unsigned int id : conducting)
      part.conducts[side] |= !part.is_box || name_of(id, shape) == MeshPart::side_name(side);

  const auto patch = [&complex, is_box = part.is_box](const std::size_t cell,
                                                      const std::optional<unsigned int> face) {
    const Patch bounds = nodes_of(complex, cell, face);
    return is_box ? bounds : with_curvature(bounds, complex, cell);
  };
  part.for_each_cell = [&complex, patch](const MeshPart::Visit &visit) {
    for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
      visit(patch(cell, {}));
  };
  part.for_each_wall_face = [&complex, patch, conducting](const MeshPart::Visit &visit) {
    for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
      for (unsigned int face = 0; face < 6; ++face)
        if (conducting.count(complex.mesh.cells()[cell].boundary[face]) > 0)
          visit(patch(cell, face));
  };
  return part;
}

std::shared_ptr<MeasuredField> add_file(Case::VectorFunction &field,
                                        const FieldFile &settings,
                                        const Parameters &parameters,
                                        const DeRhamComplex &complex)
{
  if (settings.path.empty())
    return nullptr;
  const auto file = std::make_shared<MeasuredField>(settings, mesh_part(parameters, complex));
  field = [file, formulas = field](const Point &x, const double time) {
    const Point given = formulas ? formulas(x, time) : Point{};
    return given + (file->gives_only_flux() ? Point{} : file->value(x));
  };
  return file;
}
} // namespace

Case case_on_mesh(const Parameters &parameters, const DeRhamComplex &complex)
{
  Case problem = make_case(parameters, complex.geometry.extent());
  problem.formulas = parameters.formulas;
  for (const auto &plugin : parameters.plugins)
    problem.is_stirred |= plugin->varies_in_time();
  const auto &files = parameters.plugin<FieldFiles>(FieldFiles::registered_name);
  problem.measured_velocity =
    add_file(problem.initial_velocity, files.velocity, parameters, complex);
  problem.measured_magnetic_field =
    add_file(problem.initial_magnetic_field,
             files.vector_potential.path.empty() ? files.magnetic_field : files.vector_potential,
             parameters,
             complex);
  return problem;
}
} // namespace helicity_mhd
