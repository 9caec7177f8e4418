// Which unknowns share a cell, for a direct solver. Like that solver's own analysis, this takes the
// graph of the whole mesh to each rank, which is small beside the factors.
#pragma once

#include <helicity_mhd/operators/planar_mean.h>

namespace helicity_mhd
{
/// The unknowns of a space in one sequence over all ranks. Those that lie behind one another along
/// planar directions count as one, and so do their cells.
class MatrixUnknowns
{
public:
  /// Collective.
  MatrixUnknowns(const Space &space, Directions planar);

  int size() const { return static_cast<int>(cells.size()); }

  /// Sets @p field from all their @p values.
  void expand(const double *values, Vector &field) const;
  /// The transpose, for this rank's entries of @p load.
  void add_shares(const Vector &load, double *values) const;

  /// For each unknown that this rank owns: which of them it is, or minus that.
  std::vector<int> index;
  std::vector<double> sign;
  /// For each of them, the cells that depend on it, in order.
  std::vector<std::vector<int>> cells;
  int n_cells = 0;
};

/// Sorts the @p columns into few colours, so that none of the @p rows shares a cell with two
/// columns of one colour. One product with a matrix then shows all columns of a colour.
std::vector<std::vector<int>> find_colours(const MatrixUnknowns &columns,
                                           const std::vector<const MatrixUnknowns *> &rows);
} // namespace helicity_mhd
