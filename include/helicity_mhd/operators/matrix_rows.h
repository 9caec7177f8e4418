// Rows of the matrices of degree 1, for the algebraic preconditioners. They are produced one at a
// time, so that only the library that receives them holds a copy.
#pragma once

#include <helicity_mhd/de_rham/complex.h>

#include <functional>

namespace helicity_mhd
{
/// The unknowns numbered without gaps for slots, as ML and hypre want them.
struct CompactNumbering
{
  CompactNumbering(const Space &space, MPI_Comm communicator);

  int first = 0;
  int n_owned;
  /// For each entry of a vector, ghosts included.
  std::vector<int> global;
};

struct MatrixRow
{
  int row = 0;
  std::vector<int> columns;
  std::vector<double> values;

  void add(int column, double value);
};

using RowReceiver = std::function<void(MatrixRow &)>;

/// This rank's share of alpha (mass) + beta (Laplace or curl-curl). On nodes the mass is lumped.
/// It includes rows that other ranks own.
void for_each_matrix_row(const DeRhamComplex &complex,
                         Form form,
                         double alpha,
                         double beta,
                         const CompactNumbering &numbers,
                         const RowReceiver &receive);

/// The factors of an edge's start and end, from the vector between them and its axis in the cell.
using EdgeWeights = std::function<std::array<double, 2>(const Point &, unsigned int axis)>;

/// The owned rows of a map from nodes to edges.
void for_each_edge_row(const DeRhamComplex &complex,
                       const CompactNumbering &edges,
                       const CompactNumbering &nodes,
                       const EdgeWeights &weights,
                       const RowReceiver &receive);
} // namespace helicity_mhd
