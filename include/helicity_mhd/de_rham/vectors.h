#pragma once

#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <array>
#include <vector>

namespace helicity_mhd
{
using Vector = dealii::LinearAlgebra::distributed::Vector<double>;
using FloatVector = dealii::LinearAlgebra::distributed::Vector<float>;
using BlockVector = dealii::LinearAlgebra::distributed::BlockVector<double>;

/// The coefficients of all owned cells, one cell after another. They need not be conforming.
using CellValues = std::vector<double>;

// deal.II's own vector arithmetic is compiled for the oldest processors and reduces at once. These
// loops use the build's SIMD width and leave it to the caller to merge reductions.

/// Calls @p body for each owned entry of @p v. No call may depend on another.
template <typename Number, typename Body>
inline void for_each_entry(const dealii::LinearAlgebra::distributed::Vector<Number> &v,
                           const Body body)
{
  const std::size_t n = v.locally_owned_size();
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i)
    body(i);
}

/// y = a x + b y. An empty x leaves y alone.
void combine(Vector &y, double a, const Vector &x, double b = 1);

/// This rank's share of x . y, and of the same with diagonal @p weights.
double local_dot(const Vector &x, const Vector &y);
double local_dot(const Vector &x, const Vector &weights, const Vector &y);

/// Zero vectors laid out like the given ones.
Vector zero_like(const Vector &v);
BlockVector zero_like(const BlockVector &v);

/// Sums all @p values over the ranks in one reduction.
template <typename Values>
Values sum_over_ranks(Values values, MPI_Comm communicator)
{
  MPI_Allreduce(MPI_IN_PLACE,
                values.data(),
                static_cast<int>(values.size()),
                MPI_DOUBLE,
                MPI_SUM,
                communicator);
  return values;
}

double dot(const Vector &x, const Vector &y);
} // namespace helicity_mhd
