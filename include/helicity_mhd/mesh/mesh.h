#pragma once

#include <helicity_mhd/mesh/coarse_topology.h>
#include <helicity_mhd/mesh/entity.h>
#include <helicity_mhd/mesh/shape.h>

#include <mpi.h>

#include <memory>

namespace helicity_mhd
{
/// Names a cell on any number of ranks.
struct CellName
{
  unsigned int coarse_cell = 0;
  unsigned int level = 0;
  /// In cells of this level, from the coarse cell's first vertex.
  std::array<unsigned int, 3> offset{};

  unsigned int child_number() const
  {
    return offset[0] % 2 + offset[1] % 2 * 2 + offset[2] % 2 * 4;
  }

  CellName child(const unsigned int c) const
  {
    return {coarse_cell,
            level + 1,
            {{2 * offset[0] + c % 2, 2 * offset[1] + c / 2 % 2, 2 * offset[2] + c / 4}}};
  }
};

struct OwnedCell
{
  static constexpr std::uint16_t no_boundary = max_boundaries;

  CellName name;
  /// With the level, this finds deal.II's cell.
  int index = 0;
  /// Its place in the rank's part of the forest.
  unsigned int morton_number = 0;
  /// Entity::bit() of the entities that lie inside a coarser neighbour's.
  unsigned int hanging = 0;
  /// The boundary id of each of deal.II's faces; no_boundary for interior and periodic ones.
  std::array<std::uint16_t, 6> boundary{};
};

/// A shape on a p4est forest, with this rank's cells in the order of interleave_blocks().
class Mesh
{
public:
  /// deal.II's distributed triangulation, in triangulation.h, which is slow to compile.
  class Triangulation;

  enum class Change : signed char
  {
    coarsen = -1,
    keep,
    refine
  };

  Mesh(Shape shape, MPI_Comm communicator);
  ~Mesh();

  const Shape &shape() const { return domain; }
  const std::vector<FluxLoop> &flux_loops() const { return loops; }
  MPI_Comm communicator() const { return comm; }
  const Triangulation &triangulation() const { return *tria; }
  const std::vector<OwnedCell> &cells() const { return owned_cells; }
  std::uint64_t n_global_cells() const;

  /// For each of cells(), Entity::bit() of its entities, hanging or not, that lie in the closure of
  /// @p boundaries. Does not communicate.
  std::vector<unsigned int> entities_on(const BoundarySet &boundaries) const;

  /// Where a point of the unit cube lies in @p cell, or in its parent.
  Point position(const OwnedCell &cell, const Point &reference, bool in_parent = false) const;

  /// Takes the elements of a file by their corners, for a checkpoint that was made so.
  void straighten() { domain.coarse.curvature.clear(); }

  /// Makes one change per owned cell, keeps 2:1 balance and repartitions. The cells that result
  /// are the same on any number of ranks.
  void adapt(const std::vector<Change> &changes);

  /// The same, carrying @p n values per cell along. @p to_child gives a child's values from the
  /// parent's, and @p to_parent adds a child's share to the parent's.
  using Carry = std::function<void(unsigned int child, const double *in, double *out)>;
  void adapt(const std::vector<Change> &changes,
             std::vector<double> &values,
             unsigned int n,
             const Carry &to_child,
             const Carry &to_parent);

  /// Returns a function that undoes the next adapt(). It gives each rank its cells back, in order.
  std::function<void()> prepare_undo();

  /// The number of cells that adapt() would leave.
  std::uint64_t count_cells_after(const std::vector<Change> &changes) const;

  /// A mesh in which each family of cells on one rank has become its parent, as far as 2:1 balance
  /// allows. Each rank keeps its part of the domain. Null if that would not halve the cells.
  std::unique_ptr<Mesh> coarsened() const;

private:
  void repartition();
  void list_cells();

  Shape domain;
  MPI_Comm comm;
  std::unique_ptr<Triangulation> tria;
  std::vector<FluxLoop> loops;
  std::vector<OwnedCell> owned_cells;
};

/// The places in @p cells, in Morton order.
std::vector<std::size_t> morton_order(const std::vector<OwnedCell> &cells);

/// Reorders cells from Morton order so that, wherever it can, each eight in a row are at the same
/// place in eight equal, uniformly refined blocks. Their unknowns can then be numbered side by
/// side, and a SIMD register is filled by one load instead of a gather.
std::vector<OwnedCell> interleave_blocks(const std::vector<OwnedCell> &cells);
} // namespace helicity_mhd
