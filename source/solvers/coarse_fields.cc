#include <helicity_mhd/mesh/coarse_topology.h>
#include <helicity_mhd/solvers/coarse_fields.h>

namespace helicity_mhd
{
namespace
{
/// @p value gives component c at a point of the cell's coarse ancestor, in that cell's frame.
template <typename Value>
Vector from_coarse_cells(const Space &space, const Value &value)
{
  CellValues values;
  values.reserve(space.n_cells * space.basis.size);
  std::vector<std::pair<std::size_t, Point>> nodes;
  for (unsigned int i = 0; i < space.basis.size; ++i)
    nodes.emplace_back(space.basis.index(i).component, space.basis.point(i));
  for (const OwnedCell &cell : space.mesh.cells())
  {
    const double width = std::ldexp(1, -static_cast<int>(cell.name.level));
    for (auto [c, x] : nodes)
    {
      for (unsigned int d = 0; d < 3; ++d)
        x[d] = width * (cell.name.offset[d] + x[d]);
      values.push_back((space.basis.form == Form::face ? width * width : width) *
                       value(cell.name.coarse_cell, c, x));
    }
  }
  return space.from_cells(values);
}

/// Of the trilinear function with these values at the coarse vertices.
Vector gradient_of(const DeRhamComplex &complex, const std::vector<double> &values)
{
  const auto &cells = complex.mesh.shape().coarse.cells;
  return from_coarse_cells(
    complex.edges, [&](const unsigned int cell, const std::size_t c, const Point &x) {
      double slope = 0;
      for (unsigned int v = 0; v < 8; ++v)
      {
        double weight = values[cells[cell][v]] - values[cells[cell][0]];
        for (unsigned int d = 0; d < 3; ++d)
          weight *= (v >> d & 1U) != 0 ? (d == c ? 1 : x[d]) : (d == c ? -1 : 1 - x[d]);
        slope += weight;
      }
      return slope;
    });
}
} // namespace

Vector face_field(const DeRhamComplex &complex, const FluxLoop &loop)
{
  return from_coarse_cells(
    complex.faces, [&](const unsigned int cell, const std::size_t c, const Point &x) {
      return loop[cell][2 * c] + x[c] * (loop[cell][2 * c + 1] - loop[cell][2 * c]);
    });
}

Vector constant_edge_field(const DeRhamComplex &complex, const Point &components)
{
  return from_coarse_cells(
    complex.edges, [&](unsigned int, const std::size_t c, const Point &) { return components[c]; });
}

std::vector<Vector> curl_free_fields(const DeRhamComplex &complex)
{
  std::vector<Vector> fields;
  for (const std::vector<double> &potential :
       find_potentials(complex.mesh.shape().coarse, complex.nodes.constrained_boundaries))
    fields.push_back(gradient_of(complex, potential));
  return fields;
}
} // namespace helicity_mhd
