#pragma once

#include <deal.II/lac/block_vector_base.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <array>
#include <string_view>
#include <vector>

namespace helicity_mhd
{
class Space;

/// The distribution of a space's vectors. Through it each of them knows its space.
struct Layout : dealii::Utilities::MPI::Partitioner
{
  using Partitioner::Partitioner;

  /// Null once the space is gone, as after a change of mesh.
  const Space *space = nullptr;
};

/// Throws unless the layout belongs to a space that still exists.
const Space &space_of(const dealii::Utilities::MPI::Partitioner &layout);

/// deal.II's vector, except that assignment takes the space along with the values. deal.II's own
/// keeps the old ghosts whenever each rank's range happens to be the same.
template <typename Number>
class SpaceVector : public dealii::LinearAlgebra::distributed::Vector<Number>
{
  using Base = dealii::LinearAlgebra::distributed::Vector<Number>;

public:
  SpaceVector() = default;
  explicit SpaceVector(const std::shared_ptr<const dealii::Utilities::MPI::Partitioner> &layout)
    : Base(layout)
  {}
  SpaceVector(const SpaceVector &) = default;
  SpaceVector(SpaceVector &&other) noexcept { this->swap(other); }

  SpaceVector &operator=(const SpaceVector &other)
  {
    if (this->get_partitioner() != other.get_partitioner())
      this->reinit(other, /*omit_zeroing_entries=*/true);
    Base::operator=(other);
    return *this;
  }

  SpaceVector &operator=(SpaceVector &&other) noexcept
  {
    this->swap(other);
    return *this;
  }

  SpaceVector &operator=(const Number value)
#if !DEAL_II_VERSION_GTE(9, 6, 0)
    override
#endif
  {
    Base::operator=(value);
    return *this;
  }

  const Space &space() const
  {
    return space_of(*this->get_partitioner());
  }
};

using Vector = SpaceVector<double>;
using FloatVector = SpaceVector<float>;

/// Several vectors, which may have names. It takes on the spaces and names of what is assigned to
/// it.
class BlockVector : public dealii::BlockVectorBase<Vector>
{
public:
  BlockVector() = default;
  explicit BlockVector(std::vector<Vector> blocks, std::vector<std::string> names = {});
  BlockVector(const BlockVector &) = default;
  BlockVector(BlockVector &&) = default;

  BlockVector &operator=(const BlockVector &other);
  BlockVector &operator=(BlockVector &&other) noexcept;
  BlockVector &operator=(double value);

  void swap(BlockVector &other);

  /// Both throw if no block has that name.
  Vector &block(const std::string_view name) { return block(position(name)); }
  const Vector &block(const std::string_view name) const { return block(position(name)); }
  using BlockVectorBase::block;

  bool has(const std::string_view name) const
  {
    return std::count(names.begin(), names.end(), name) > 0;
  }

  friend BlockVector zero_like(const BlockVector &v);

private:
  unsigned int position(std::string_view name) const;

  std::vector<std::string> names;
};

/// The coefficients of all owned cells, one cell after another. They need not be conforming.
using CellValues = std::vector<double>;

// deal.II's own vector arithmetic is compiled for the oldest processors and reduces at once. These
// loops use the build's SIMD width and leave it to the caller to merge reductions. They throw if
// their vectors are of different spaces.

/// Calls @p body for each owned entry of @p v. No call may depend on another.
template <typename Number, typename Body>
inline void for_each_entry(const SpaceVector<Number> &v, const Body body)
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

/// Sums all @p values over the ranks in one reduction, or takes their maxima.
template <typename Values>
Values sum_over_ranks(Values values, MPI_Comm communicator, MPI_Op operation = MPI_SUM)
{
  const auto n = static_cast<int>(values.size());
  MPI_Allreduce(MPI_IN_PLACE, values.data(), n, MPI_DOUBLE, operation, communicator);
  return values;
}

template <typename Values>
Values max_over_ranks(Values values, MPI_Comm communicator)
{
  return sum_over_ranks(std::move(values), communicator, MPI_MAX);
}

double dot(const Vector &x, const Vector &y);
double dot(const BlockVector &x, const BlockVector &y);

/// The root of x . weights x.
double weighted_norm(const Vector &x, const Vector &weights);
} // namespace helicity_mhd
