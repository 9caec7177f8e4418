#include <helicity_mhd/mesh/triangulation.h>

#include <deal.II/grid/grid_tools.h>

#include <map>

namespace helicity_mhd
{
namespace
{
constexpr dealii::types::boundary_id wall_id = 0;

/// p4est needs parallel edges of a cell to point the same way in all cells that share them.
std::vector<dealii::CellData<3>> orient(CoarseMesh &mesh)
{
  std::vector<dealii::CellData<3>> cells(mesh.cells.size());
  for (std::size_t c = 0; c < cells.size(); ++c)
    cells[c].vertices.assign(mesh.cells[c].begin(), mesh.cells[c].end());
  dealii::GridTools::consistently_order_cells(cells);
  for (std::size_t c = 0; c < cells.size(); ++c)
    std::copy_n(cells[c].vertices.begin(), 8, mesh.cells[c].begin());
  return cells;
}
} // namespace

Mesh::Triangulation::Triangulation(Shape &shape, MPI_Comm communicator)
  : dealii::parallel::distributed::Triangulation<3>(communicator,
                                                    limit_level_difference_at_vertices)
  , period(shape.period)
{
  std::vector<dealii::CellData<3>> cells;
  try
  {
    cells = orient(shape.coarse);
  }
  catch (const dealii::ExceptionBase &)
  {
    shape.coarse = subdivide(shape.coarse);
    cells = orient(shape.coarse);
  }
  std::vector<dealii::Point<3>> points;
  for (const auto &x : shape.coarse.vertices)
    points.emplace_back(x[0], x[1], x[2]);
  create_triangulation(points, cells, {});

  std::vector<dealii::GridTools::PeriodicFacePair<cell_iterator>> pairs;
  for (unsigned int d = 0; d < 3; ++d)
    if (period[d] > 0)
    {
      for (const auto &cell : active_cell_iterators())
        for (const unsigned int f : {2 * d, 2 * d + 1})
          if (cell->at_boundary(f))
            cell->face(f)->set_boundary_id(1 + f);
      dealii::GridTools::collect_periodic_faces(
        static_cast<const dealii::Triangulation<3> &>(*this), 1 + 2 * d, 2 + 2 * d, d, pairs);
    }
  if (!pairs.empty())
    add_periodicity(pairs);
  refine_global(shape.starting_level);
}

std::optional<Mesh::Triangulation::PeriodicKey>
Mesh::Triangulation::periodic_key(const cell_iterator &cell, const Entity &entity) const
{
  bool on_boundary = false;
  for (unsigned int d = 0; d < 3; ++d)
    if (period[d] > 0 && entity.place[d] != Entity::spans)
      on_boundary |= cell->at_boundary(2 * d + entity.place[d]);
  if (!on_boundary)
    return {};

  dealii::Point<3> centre;
  unsigned int spanned = 0;
  for (unsigned int d = 0; d < 3; ++d)
    spanned |= entity.place[d] / Entity::spans << d;
  for (unsigned int v = 0; v < 8; ++v)
    centre += cell->vertex(entity.vertex() | (v & spanned)) / 8;

  PeriodicKey key{{0, 0, 0, entity.dimension()}};
  for (unsigned int d = 0; d < 3; ++d)
    key[d] =
      std::llround(std::ldexp(period[d] > 0 ? std::fmod(centre[d], period[d]) : centre[d], 30));
  return key;
}

void Mesh::Triangulation::classify_entities(std::vector<OwnedCell> &cells) const
{
  // All cells that touch an owned cell are owned or ghosts, so these marks are complete for it.
  constexpr unsigned char active = 1, wall = 2;
  std::vector<unsigned char> marks[3] = {std::vector<unsigned char>(n_vertices()),
                                         std::vector<unsigned char>(n_raw_lines()),
                                         std::vector<unsigned char>(n_raw_quads())};
  std::map<PeriodicKey, unsigned char> periodic_marks;

  const auto mark = [&](const cell_iterator &cell, const Entity &e) -> unsigned char & {
    if (const auto key = periodic_key(cell, e))
      return periodic_marks[*key];
    const unsigned int dimension = e.dimension();
    return marks[dimension][dimension == 0   ? cell->vertex_index(e.vertex())
                            : dimension == 1 ? cell->line_index(e.line())
                                             : cell->face_index(e.face())];
  };
  const auto mark_walls = [&](const cell_iterator &cell) {
    for (unsigned int f = 0; f < 6; ++f)
      if (cell->face(f)->boundary_id() == wall_id)
        for (unsigned int n = 0; n < Entity::count; ++n)
          if (Entity::from_number(n).place[f / 2] == f % 2)
            mark(cell, Entity::from_number(n)) |= wall;
  };

  constexpr unsigned int interior = Entity::count - 1;
  const int finest = static_cast<int>(n_levels()) - 1;
  for (const auto &cell : active_cell_iterators())
    if (!cell->is_artificial())
    {
      mark_walls(cell);
      // A coarse line may lie on a wall whose faces are all refined.
      if (cell->level() > 0)
        mark_walls(cell->parent());
      for (unsigned int n = 0; n < interior && cell->level() < finest; ++n)
        if (Entity::from_number(n).dimension() > 0)
          mark(cell, Entity::from_number(n)) |= active;
    }

  for (OwnedCell &owned : cells)
  {
    const cell_iterator cell = iterator(owned);
    for (unsigned int n = 0; n < interior; ++n)
    {
      const Entity entity = Entity::from_number(n),
                   holder = entity.in_parent(owned.name.child_number());
      if (mark(cell, entity) & wall)
        owned.on_wall |= entity.bit();
      if (cell->level() > 0 && holder.dimension() % 3 != 0 &&
          (mark(cell->parent(), holder) & active))
        owned.hanging |= entity.bit();
    }
  }
}
} // namespace helicity_mhd
