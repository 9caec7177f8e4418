#include <helicity_mhd/elements/element_splitting.h>
#include <helicity_mhd/mesh/triangulation.h>

#include <deal.II/grid/grid_tools.h>

#include <set>

namespace helicity_mhd
{
namespace
{
constexpr dealii::types::boundary_id periodic_id = max_boundaries;

constexpr unsigned int interior = Entity::count - 1;

/// Of two faces that start at the same vertex. Up to version 9.6 deal.II sets the first bit if
/// their axes agree, and later if they do not.
constexpr unsigned char face_orientation(const bool is_transposed)
{
  return is_transposed == DEAL_II_VERSION_GTE(9, 7, 0) ? 1 : 0;
}

/// A set of vertices, lines and faces, in which periodic images count as one.
class EntitySet
{
public:
  using Cell = Mesh::Triangulation::cell_iterator;

  explicit EntitySet(const Mesh::Triangulation &tria)
    : tria(tria)
    , members{std::vector<bool>(tria.n_vertices()),
              std::vector<bool>(tria.n_raw_lines()),
              std::vector<bool>(tria.n_raw_quads())}
  {}

  void insert(const Cell &cell, const Entity &entity)
  {
    if (const auto place = tria.periodic_place(cell, entity))
      periodic_members.insert(place->key);
    else
      members[entity.dimension()][index(cell, entity)] = true;
  }

  bool contains(const Cell &cell, const Entity &entity) const
  {
    const auto place = tria.periodic_place(cell, entity);
    return place ? periodic_members.count(place->key) > 0
                 : members[entity.dimension()][index(cell, entity)];
  }

private:
  static unsigned int index(const Cell &cell, const Entity &entity)
  {
    return entity.dimension() == 0   ? cell->vertex_index(entity.vertex())
           : entity.dimension() == 1 ? cell->line_index(entity.line())
                                     : cell->face_index(entity.face());
  }

  const Mesh::Triangulation &tria;
  std::array<std::vector<bool>, 3> members;
  std::set<Mesh::Triangulation::PeriodicKey> periodic_members;
};

/// The entity of the coarse cell that holds @p entity of the cell @p name.
Entity in_coarse_cell(Entity entity, const CellName &name)
{
  for (unsigned int d = 0; d < 3; ++d)
    if (name.offset[d] != entity.place[d] * ((1U << name.level) - 1))
      entity.place[d] = Entity::spans;
  return entity;
}

/// p4est needs parallel edges of a cell to point the same way in all cells that share them.
std::vector<dealii::CellData<3>> orient(CoarseMesh &mesh)
{
  std::vector<dealii::CellData<3>> cells(mesh.cells.size());
  for (std::size_t c = 0; c < cells.size(); ++c)
    cells[c].vertices.assign(mesh.cells[c].begin(), mesh.cells[c].end());

  // A bridge of two cells, which share no other edge with the mesh, passes the directions on from a
  // periodic face to its image.
  auto n = static_cast<unsigned int>(mesh.vertices.size());
  for (const auto &[a, b, translation] : mesh.periodic_pairs)
  {
    cells.emplace_back().vertices = {a[0], a[1], a[3], a[2], n, n + 1, n + 2, n + 3};
    cells.emplace_back().vertices = {n, n + 1, n + 2, n + 3, b[0], b[1], b[3], b[2]};
    n += 4;
  }
  dealii::GridTools::consistently_order_cells(cells);
  cells.resize(mesh.cells.size());

  for (unsigned int c = 0; c < cells.size(); ++c)
  {
    std::array<unsigned int, 8> turned;
    std::copy_n(cells[c].vertices.begin(), 8, turned.begin());
    mesh.turn_cell(c, turned);
  }
  return cells;
}

/// From the lowest, along the entity's first axis.
PeriodicImages::Vertices vertices_of(const std::array<unsigned int, 8> &cell, const Entity &entity)
{
  if (entity.dimension() == 2)
    return face_ring(cell, entity.face());
  return {cell[entity.vertex()],
          entity.dimension() == 0 ? no_vertex : cell[entity.vertex() + (1U << entity.direction())],
          no_vertex,
          no_vertex};
}

/// Whether all cells give each edge, and its periodic images, the same direction.
bool edges_agree(const CoarseMesh &mesh)
{
  const PeriodicImages images(mesh.periodic_pairs);
  std::vector<std::pair<unsigned int, unsigned int>> edges;
  for (const auto &cell : mesh.cells)
    for (unsigned int n = 0; n < interior; ++n)
      if (const Entity entity = Entity::from_number(n); entity.dimension() == 1)
      {
        const PeriodicImages::Vertices ends = images.first(vertices_of(cell, entity));
        edges.emplace_back(ends[0], ends[1]);
      }
  std::sort(edges.begin(), edges.end());
  return std::none_of(edges.begin(), edges.end(), [&](const auto &edge) {
    return std::binary_search(edges.begin(), edges.end(), std::pair(edge.second, edge.first));
  });
}
} // namespace

Mesh::Triangulation::Triangulation(Shape &shape, MPI_Comm communicator)
  : dealii::parallel::distributed::Triangulation<3>(communicator,
                                                    limit_level_difference_at_vertices)
{
  // deal.II leaves a mesh as it is if no directions fit, but periodic sides cannot do without.
  std::vector<dealii::CellData<3>> cells = orient(shape.coarse);
  if (!shape.coarse.periodic_pairs.empty() && !edges_agree(shape.coarse))
  {
    shape.coarse = subdivide(shape.coarse);
    shape.notes.emplace_back("The mesh is twisted along a periodic direction, so each of its cells "
                             "was split into eight.");
    cells = orient(shape.coarse);
  }
  std::vector<dealii::Point<3>> points;
  for (const auto &x : shape.coarse.vertices)
    points.emplace_back(x[0], x[1], x[2]);
  create_triangulation(points, cells, {});

  const BoundaryIds &ids = shape.coarse.boundary_ids;
  for (const auto &cell : active_cell_iterators())
    for (unsigned int f = 0; f < 6; ++f)
      if (cell->at_boundary(f))
      {
        const auto id = ids.find(face_key(shape.coarse.cells[cell->index()], f));
        cell->face(f)->set_boundary_id(id == ids.end() ? periodic_id : id->second);
      }

  if (!shape.coarse.periodic_pairs.empty())
  {
    number_seams(shape.coarse);
    join_periodic_faces();
  }
  refine_global(shape.starting_level);
}

void Mesh::Triangulation::number_seams(const CoarseMesh &mesh)
{
  const PeriodicImages images(mesh.periodic_pairs);
  std::vector<bool> on_seam(mesh.vertices.size());
  for (const PeriodicPair &pair : mesh.periodic_pairs)
    for (unsigned int i = 0; i < 4; ++i)
      on_seam[pair.original[i]] = on_seam[pair.copy[i]] = true;

  // With the order of vertices in which each was first met.
  std::map<FaceKey, std::pair<unsigned int, PeriodicImages::Vertices>> known;
  seams.resize(mesh.cells.size());
  for (std::size_t c = 0; c < mesh.cells.size(); ++c)
    for (unsigned int n = 0; n < interior; ++n)
    {
      const PeriodicImages::Vertices own = vertices_of(mesh.cells[c], Entity::from_number(n));
      if (const auto image = on_seam[own[0]] ? images.find(own) : std::nullopt)
      {
        const auto &[number, first] =
          known.try_emplace(face_key(*image), known.size(), *image).first->second;
        seams[c].resize(Entity::count);
        seams[c][n] = {number, *image != first};
      }
    }
}

void Mesh::Triangulation::join_periodic_faces()
{
  std::map<unsigned int, dealii::GridTools::PeriodicFacePair<cell_iterator>> halves;
  std::vector<dealii::GridTools::PeriodicFacePair<cell_iterator>> pairs;
  for (const auto &cell : cell_iterators_on_level(0))
    for (unsigned int n = 0; n < interior && !seams[cell->index()].empty(); ++n)
    {
      const Entity entity = Entity::from_number(n);
      const Seam &seam = seams[cell->index()][n];
      if (entity.dimension() != 2 || seam.number == no_vertex)
        continue;
      const auto [entry, is_first] = halves.try_emplace(seam.number);
      entry->second.cell[is_first ? 0 : 1] = cell;
      entry->second.face_idx[is_first ? 0 : 1] = entity.face();
      // A face on the boundary has the axes of its cell.
      entry->second.orientation = face_orientation(seam.is_transposed);
      if (!is_first)
        pairs.push_back(entry->second);
    }
  add_periodicity(pairs);
}

void Mesh::Triangulation::name_cells()
{
  names.resize(is_periodic() ? n_levels() : 0);
  for (unsigned int level = 0; level < names.size(); ++level)
    names[level].resize(n_raw_cells(level));
  for (unsigned int level = 0; level < names.size(); ++level)
    for (const auto &cell : cell_iterators_on_level(level))
    {
      CellName &name = names[level][cell->index()];
      if (level == 0)
        name.coarse_cell = cell->index();
      for (unsigned int c = 0; c < cell->n_children(); ++c)
        names[level + 1][cell->child_index(c)] = name.child(c);
    }
}

std::optional<Mesh::Triangulation::PeriodicPlace>
Mesh::Triangulation::periodic_place(const cell_iterator &cell, const Entity &entity) const
{
  if (!is_periodic())
    return {};
  const CellName &name = names[cell->level()][cell->index()];
  const Entity holder = in_coarse_cell(entity, name);
  const std::vector<Seam> &of_cell = seams[name.coarse_cell];
  if (of_cell.empty() || of_cell[holder.number()].number == no_vertex)
    return {};

  // In units of 2^-30 of the coarse cell, which is below p4est's finest level.
  const auto centre = [&](const unsigned int d) {
    const unsigned int halves = entity.place[d] == Entity::spans ? 1 : 2 * entity.place[d];
    return (2 * name.offset[d] + halves) << (29 - name.level);
  };
  const Seam &seam = of_cell[holder.number()];
  PeriodicKey key{{seam.number, 0, 0, entity.dimension()}};
  if (holder.dimension() == 1)
    key[1] = centre(holder.direction());
  for (unsigned int axis = 1; axis < 3 && holder.dimension() == 2; ++axis)
    key[seam.is_transposed ? 3 - axis : axis] = centre((holder.direction() + axis) % 3);
  return PeriodicPlace{key, seam.is_transposed};
}

void Mesh::Triangulation::classify_entities(std::vector<OwnedCell> &cells) const
{
  // All cells that touch an owned cell are owned or ghosts, so this set is complete for it.
  EntitySet active(*this);
  const int finest = static_cast<int>(n_levels()) - 1;
  for (const auto &cell : active_cell_iterators())
    if (!cell->is_artificial() && cell->level() < finest)
      for (unsigned int n = 0; n < interior; ++n)
        if (Entity::from_number(n).dimension() > 0)
          active.insert(cell, Entity::from_number(n));

  for (OwnedCell &owned : cells)
  {
    const cell_iterator cell = iterator(owned);
    for (unsigned int f = 0; f < 6; ++f)
      owned.boundary[f] =
        std::min<dealii::types::boundary_id>(cell->face(f)->boundary_id(), OwnedCell::no_boundary);
    for (unsigned int n = 0; n < interior && cell->level() > 0; ++n)
    {
      const Entity entity = Entity::from_number(n),
                   holder = entity.in_parent(owned.name.child_number());
      if (holder.dimension() % 3 != 0 && active.contains(cell->parent(), holder))
        owned.hanging |= entity.bit();
    }
  }
}

std::vector<unsigned int> Mesh::entities_on(const BoundarySet &boundaries) const
{
  // Boundaries consist of coarse faces, and every rank has those, however they are refined.
  EntitySet closure(*tria);
  for (const auto &cell : tria->cell_iterators_on_level(0))
    for (unsigned int f = 0; f < 6; ++f)
      if (const auto id = cell->face(f)->boundary_id();
          id < periodic_id && boundaries.count(id) > 0)
        for (unsigned int n = 0; n < interior; ++n)
          if (Entity::from_number(n).place[f / 2] == f % 2)
            closure.insert(cell, Entity::from_number(n));

  std::vector<unsigned int> bits(owned_cells.size());
  for (std::size_t c = 0; c < owned_cells.size(); ++c)
  {
    const CellName &name = owned_cells[c].name;
    const EntitySet::Cell coarse(tria.get(), 0, static_cast<int>(name.coarse_cell));
    for (unsigned int n = 0; n < interior; ++n)
      if (const Entity holder = in_coarse_cell(Entity::from_number(n), name);
          holder.dimension() < 3 && closure.contains(coarse, holder))
        bits[c] |= Entity::from_number(n).bit();
  }
  return bits;
}
} // namespace helicity_mhd
