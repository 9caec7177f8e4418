#pragma once

#include <mpi.h>

#include <memory>
#include <vector>

namespace helicity_mhd
{
/// This rank's entries of a matrix. Those of several ranks at one place add up.
struct SparseEntries
{
  std::vector<int> rows, columns;
  std::vector<double> values;

  void add(const int row, const int column, const double value)
  {
    rows.push_back(row);
    columns.push_back(column);
    values.push_back(value);
  }
};

/// The LU factors of a distributed sparse matrix, by MUMPS. All of it is collective.
class SparseLU
{
public:
  /// Rows and columns fall into blocks that end at @p ends, each of which may have its own units.
  /// The unknowns of each of the @p groups have the same neighbours, and are eliminated together.
  /// Throws a ConvergenceError if the matrix is singular, and a MemoryError, before it starts, if
  /// the factors would not fit.
  SparseLU(SparseEntries entries,
           const std::vector<int> &ends,
           const std::vector<std::vector<int>> &groups,
           MPI_Comm communicator);
  ~SparseLU();

  /// Takes this rank's share of the right-hand side, and returns the whole solution in its place.
  void solve(std::vector<double> &x);

private:
  class Instance;

  MPI_Comm communicator;
  std::vector<double> row_scales, column_scales;
  std::unique_ptr<Instance> mumps;
};
} // namespace helicity_mhd
