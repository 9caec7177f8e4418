#include <helicity_mhd/mesh/forest.h>
#include <helicity_mhd/mesh/triangulation.h>

namespace helicity_mhd
{
namespace
{
/// deal.II follows a change of it in repartition(). Its load() wants a mesh that is still coarse.
p8est_t &forest_of(Mesh::Triangulation &tria)
{
  return *const_cast<p8est_t *>(tria.get_p4est());
}

void list_owned(const dealii::Triangulation<3>::cell_iterator &cell,
                const CellName &name,
                std::vector<OwnedCell> &cells)
{
  if (cell->is_active() && cell->is_locally_owned())
    cells.push_back({name, cell->index(), static_cast<unsigned int>(cells.size())});
  for (unsigned int c = 0; c < cell->n_children(); ++c)
    list_owned(cell->child(c), name.child(c), cells);
}
} // namespace

Mesh::Mesh(Shape shape, MPI_Comm communicator)
  : domain(std::move(shape))
  , comm(communicator)
  , tria(std::make_unique<Triangulation>(domain, communicator))
  , loops(find_flux_loops(domain))
{
  list_cells();
}

Mesh::~Mesh() = default;

std::uint64_t Mesh::n_global_cells() const
{
  return tria->n_global_active_cells();
}

void Mesh::list_cells()
{
  tria->name_cells();
  owned_cells.clear();
  for (const auto coarse : tria->get_p4est_tree_to_coarse_cell_permutation())
    list_owned(
      {tria.get(), 0, static_cast<int>(coarse)}, {static_cast<unsigned int>(coarse)}, owned_cells);
  AssertThrow(owned_cells.size() ==
                static_cast<std::size_t>(tria->get_p4est()->local_num_quadrants),
              dealii::ExcMessage("deal.II and p4est disagree about the mesh."));
  tria->classify_entities(owned_cells);
  owned_cells = interleave_blocks(owned_cells);
}

Point Mesh::position(const OwnedCell &cell, const Point &reference, const bool in_parent) const
{
  const unsigned int up = in_parent ? 1 : 0;
  Point x;
  for (unsigned int d = 0; d < 3; ++d)
    x[d] = ((cell.name.offset[d] >> up) + reference[d]) / (1U << (cell.name.level - up));

  const auto curved = domain.coarse.curvature.find(cell.name.coarse_cell);
  Point flat = curved == domain.coarse.curvature.end() ? Point{} : curved->second.at(x);
  for (unsigned int v = 0; v < 8; ++v)
  {
    const double weight =
      (v & 1U ? x[0] : 1 - x[0]) * (v & 2U ? x[1] : 1 - x[1]) * (v & 4U ? x[2] : 1 - x[2]);
    const Point &vertex = domain.coarse.vertices[domain.coarse.cells[cell.name.coarse_cell][v]];
    for (unsigned int d = 0; d < 3; ++d)
      flat[d] += weight * vertex[d];
  }
  return domain.map(flat);
}

void Mesh::adapt(const std::vector<Change> &changes)
{
  change_forest(forest_of(*tria), owned_cells, changes);
  repartition();
}

void Mesh::adapt(const std::vector<Change> &changes,
                 std::vector<double> &values,
                 const unsigned int n,
                 const Carry &to_child,
                 const Carry &to_parent)
{
  p8est_t &forest = forest_of(*tria);
  change_forest(forest, owned_cells, changes);
  values = carry_values(forest, owned_cells, values, n, to_child, to_parent);

  const Partition before = partition_of(forest);
  repartition();
  const std::vector<double> moved = move_values(forest, before, std::move(values), n);
  values = std::vector<double>(moved.size());
  for (std::size_t c = 0; c < owned_cells.size(); ++c)
    std::copy_n(
      moved.data() + std::size_t{owned_cells[c].morton_number} * n, n, values.data() + c * n);
}

std::function<void()> Mesh::prepare_undo()
{
  return [this, kept = std::shared_ptr<p8est_t>(copy_forest(forest_of(*tria)))] {
    std::swap(forest_of(*tria), *kept);
    repartition();
  };
}

void Mesh::repartition()
{
  // This keeps each family on one rank, so that the next change can coarsen any of them.
  tria->repartition();
  list_cells();
}

std::uint64_t Mesh::count_cells_after(const std::vector<Change> &changes) const
{
  const Forest trial = copy_forest(*tria->get_p4est());
  change_forest(*trial, owned_cells, changes);
  return trial->global_num_quadrants;
}

std::unique_ptr<Mesh> Mesh::coarsened() const
{
  const Forest forest = copy_forest(*tria->get_p4est());
  p8est_coarsen(
    forest.get(), 0, [](p8est_t *, p4est_topidx_t, p8est_quadrant_t **) { return 1; }, nullptr);
  p8est_balance(forest.get(), P8EST_CONNECT_FULL, nullptr);
  if (2 * static_cast<std::uint64_t>(forest->global_num_quadrants) > n_global_cells())
    return nullptr;

  Shape shape = domain;
  shape.starting_level = 0;
  shape.may_have_handles = false; // multigrid has no use for flux loops
  auto result = std::make_unique<Mesh>(shape, comm);
  result->tria->load(forest.get());
  result->list_cells();
  return result;
}
} // namespace helicity_mhd
