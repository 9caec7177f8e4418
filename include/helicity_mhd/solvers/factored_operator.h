#pragma once

#include <helicity_mhd/operators/matrix_graph.h>
#include <helicity_mhd/solvers/sparse_lu.h>

#include <functional>
#include <map>

namespace helicity_mhd
{
/// A direct solver for any map between block vectors that couples only unknowns of one cell. It
/// finds the matrix by applying the map to many unknowns at once (Curtis, Powell and Reid), so no
/// term needs code for its own matrix. Along planar directions it keeps only the constants. All of
/// it is collective.
class FactoredOperator
{
public:
  FactoredOperator(const std::vector<const Space *> &spaces, Directions planar);

  struct Map
  {
    /// For an input that is zero but for one block. The map need be linear only for small inputs.
    std::function<const BlockVector &(std::size_t block, const Vector &)> apply;
    /// The blocks that a right-hand side may have. Those that they do not lead to are left out.
    std::vector<bool> is_driven;
    /// The blocks of nodes whose constant the map does not see.
    std::vector<bool> ignores_constants;

    /// A further unknown with this column. In return, the solution is orthogonal to @p row.
    struct Border
    {
      BlockVector column;
      std::size_t block;
      Vector row;
    };
    std::vector<Border> borders{};
  };

  /// Throws what SparseLU throws.
  void factor(const Map &map);

  /// Whether @p rhs is zero in the blocks that were left out.
  bool covers(const BlockVector &rhs) const;

  /// Returns the unknowns of the borders.
  std::vector<double> solve(BlockVector &x, const BlockVector &rhs);

private:
  struct Graph
  {
    MatrixUnknowns unknowns;
    std::vector<std::vector<int>> colours;
  };

  struct Block
  {
    const Space *space;
    const Graph *graph;
    /// Of the inputs that show its columns. It is zero for a block that is left out.
    double amplitude = 0;
    /// The row and column of each of its unknowns, or -1 for one whose row is empty.
    std::vector<int> places{};
  };

  void explore(const Map &map, std::size_t b);
  std::vector<int> number_rows(const Map &map);
  std::vector<std::vector<int>> group_rows() const;
  void add_columns(const Map &map, std::size_t b, SparseEntries &entries) const;
  std::vector<double> shares_of(std::size_t b, const Vector &load) const;

  MPI_Comm communicator;
  std::map<const Space *, Graph> graphs;
  std::vector<Block> blocks;
  std::vector<int> border_places;
  int n_rows = 0;
  std::unique_ptr<SparseLU> factors;
};
} // namespace helicity_mhd
