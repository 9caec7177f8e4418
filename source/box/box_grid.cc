#include <helicity_mhd/box/box_grid.h>

namespace helicity_mhd
{
namespace
{
/// The built-in box has the unit cubes of a lattice as its flat cells. Zero for any other shape.
std::array<unsigned int, 3> count_coarse_cells(const Shape &shape)
{
  const CoarseMesh &coarse = shape.coarse;
  std::array<unsigned int, 3> counts{};
  if (shape.may_have_handles)
    return counts;
  for (const auto &cell : coarse.cells)
    for (unsigned int d = 0; d < 3; ++d)
    {
      const double first = coarse.vertices[cell[0]][d];
      for (unsigned int v = 0; v < 8; ++v)
        if (first < 0 || coarse.vertices[cell[v]][d] != std::floor(first) + (v >> d & 1U))
          return {};
      counts[d] = std::max(counts[d], static_cast<unsigned int>(first) + 1);
    }
  return counts;
}
} // namespace

std::optional<BoxGrid> BoxGrid::find(const DeRhamComplex &complex)
{
  const Mesh &mesh = complex.mesh;
  const Geometry &geometry = complex.geometry;
  const Shape &shape = mesh.shape();
  const std::array<unsigned int, 3> counts = count_coarse_cells(shape);
  if (counts[0] == 0)
    return std::nullopt;

  std::array<double, 8> found{};
  double &is_curved = found[6], &finest = found[7];
  for (std::size_t c = 0; c < geometry.n_cells; ++c)
  {
    const OwnedCell &cell = mesh.cells()[c];
    is_curved += !geometry.is_cartesian(c);
    finest = std::max<double>(finest, cell.name.level);
    for (unsigned int f = 0; f < 6; ++f)
      found[f] += static_cast<double>(complex.nodes.constrained_boundaries.count(cell.boundary[f]));
  }
  found = max_over_ranks(found, mesh.communicator());
  const auto level = static_cast<int>(finest);
  if (is_curved > 0 || std::ldexp(1. * counts[0] * counts[1] * counts[2], 3 * level) !=
                         static_cast<double>(mesh.n_global_cells()))
    return std::nullopt;

  BoxGrid grid;
  grid.cells.resize(geometry.n_cells);
  for (std::size_t d = 0; d < 3; ++d)
  {
    BoxAxis &axis = grid.axes[d];
    axis = {std::vector<double>(counts[d] << level),
            complex.degree,
            geometry.derivative_factors[d],
            shape.period[d] > 0,
            {{found[2 * d] > 0, found[2 * d + 1] > 0}}};
    for (std::size_t c = 0; c < geometry.n_cells; ++c)
    {
      const CellName &name = mesh.cells()[c].name;
      const double first = shape.coarse.vertices[shape.coarse.cells[name.coarse_cell][0]][d];
      grid.cells[c][d] = (static_cast<unsigned int>(first) << level) + name.offset[d];
      axis.widths[grid.cells[c][d]] =
        std::sqrt(geometry.volume(c) / geometry.mean_metric(c)[d]) / geometry.length_unit();
    }
    axis.widths = max_over_ranks(axis.widths, mesh.communicator());
  }
  return grid;
}
} // namespace helicity_mhd
