#include <helicity_mhd/mesh/forest.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
template <typename Visitor>
void for_each_quadrant(const p8est_t &forest, const Visitor &visit)
{
  for (auto t = forest.first_local_tree; t <= forest.last_local_tree; ++t)
  {
    sc_array_t *quadrants = &p8est_tree_array_index(forest.trees, t)->quadrants;
    for (std::size_t q = 0; q < quadrants->elem_count; ++q)
      visit(*p8est_quadrant_array_index(quadrants, q));
  }
}

/// Which of the cells that @p rank has in one partition belong to each rank in the other.
struct Shares
{
  Shares(const Partition &own, const Partition &other, const int rank)
  {
    const auto place = [&](const p4est_gloidx_t cell) {
      return static_cast<int>(std::clamp(cell, own[rank], own[rank + 1]) - own[rank]);
    };
    for (std::size_t r = 0; r + 1 < other.size(); ++r)
    {
      starts.push_back(place(other[r]));
      counts.push_back(place(other[r + 1]) - place(other[r]));
    }
  }

  std::vector<int> starts, counts;
};
} // namespace

Forest copy_forest(const p8est_t &forest)
{
  return {p8est_copy(const_cast<p8est_t *>(&forest), 0), p8est_destroy};
}

void change_forest(p8est_t &forest,
                   const std::vector<OwnedCell> &cells,
                   const std::vector<Mesh::Change> &changes)
{
  const std::vector<std::size_t> order = morton_order(cells);
  auto cell = order.begin();
  for_each_quadrant(
    forest, [&](p8est_quadrant_t &q) { q.p.user_long = static_cast<long>(changes[*cell++]); });

  const auto keep = [](p8est_t *, p4est_topidx_t, p8est_quadrant_t *q) { q->p.user_long = 0; };
  p8est_refine(
    &forest,
    0,
    [](p8est_t *, p4est_topidx_t, p8est_quadrant_t *q) -> int { return q->p.user_long > 0; },
    keep);
  p8est_coarsen(
    &forest,
    0,
    [](p8est_t *, p4est_topidx_t, p8est_quadrant_t **family) -> int {
      return std::all_of(family, family + 8, [](const auto *q) { return q->p.user_long < 0; });
    },
    keep);
  p8est_balance(&forest, P8EST_CONNECT_FULL, keep);
}

std::vector<double> carry_values(const p8est_t &forest,
                                 const std::vector<OwnedCell> &cells,
                                 const std::vector<double> &values,
                                 const unsigned int n,
                                 const Mesh::Carry &to_child,
                                 const Mesh::Carry &to_parent)
{
  // Old and new cells cover the same part of the curve, so their levels tell which belong together.
  const std::vector<std::size_t> order = morton_order(cells);
  auto old = order.begin();
  const auto in = [&] { return values.data() + *old * n; };

  std::vector<double> result(static_cast<std::size_t>(forest.local_num_quadrants) * n);
  double *out = result.data();
  unsigned int n_children_done = 0;
  for_each_quadrant(forest, [&](const p8est_quadrant_t &q) {
    const auto old_level = static_cast<int>(cells[*old].name.level);
    if (q.level == old_level)
    {
      std::copy_n(in(), n, out);
      ++old;
    }
    else if (q.level < old_level)
      for (unsigned int child = 0; child < 8; ++child, ++old)
        to_parent(child, in(), out);
    else
    {
      to_child(n_children_done % 8, in(), out);
      if (++n_children_done % 8 == 0)
        ++old;
    }
    out += n;
  });
  return result;
}

Partition partition_of(const p8est_t &forest)
{
  return {forest.global_first_quadrant, forest.global_first_quadrant + forest.mpisize + 1};
}

std::vector<double> move_values(const p8est_t &forest,
                                const Partition &before,
                                std::vector<double> values,
                                const unsigned int n)
{
  if (before == partition_of(forest))
    return values;
  std::vector<double> result(static_cast<std::size_t>(forest.local_num_quadrants) * n);

  // p8est_transfer_fixed counts a message's bytes in 32 bits, so whole cells are counted here.
  const Partition after = partition_of(forest);
  const Shares sent(before, after, forest.mpirank), received(after, before, forest.mpirank);
  MPI_Datatype cell = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(static_cast<int>(n), MPI_DOUBLE, &cell);
  MPI_Type_commit(&cell);
  MPI_Alltoallv(values.data(),
                sent.counts.data(),
                sent.starts.data(),
                cell,
                result.data(),
                received.counts.data(),
                received.starts.data(),
                cell,
                forest.mpicomm);
  MPI_Type_free(&cell);
  return result;
}
} // namespace helicity_mhd
