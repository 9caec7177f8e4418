#include <helicity_mhd/de_rham/vectors.h>

namespace helicity_mhd
{
namespace
{
/// Summing in chunks keeps the round-off of long vectors near that of short ones.
template <typename Term>
double chunked_sum(const std::size_t n, const Term term)
{
  constexpr std::size_t chunk = 1024;
  long double total = 0;
  for (std::size_t begin = 0; begin < n; begin += chunk)
  {
    const std::size_t end = std::min(n, begin + chunk);
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
    for (std::size_t i = begin; i < end; ++i)
      sum += term(i);
    total += sum;
  }
  return static_cast<double>(total);
}

void require_same_space(const Vector &x, const Vector &y)
{
  if (x.get_partitioner() != y.get_partitioner())
    throw std::logic_error("Vectors of different spaces or meshes were combined.");
}
} // namespace

const Space &space_of(const dealii::Utilities::MPI::Partitioner &layout)
{
  const auto *ours = dynamic_cast<const Layout *>(&layout);
  if (ours == nullptr || ours->space == nullptr)
    throw std::logic_error("A vector was used that is empty, or of a mesh that is gone.");
  return *ours->space;
}

BlockVector::BlockVector(std::vector<Vector> blocks, std::vector<std::string> names)
  : names(std::move(names))
{
  components = std::move(blocks);
  block_indices.reinit(components.size(), 0);
  collect_sizes();
}

BlockVector &BlockVector::operator=(const BlockVector &other)
{
  components = other.components;
  block_indices = other.block_indices;
  names = other.names;
  return *this;
}

BlockVector &BlockVector::operator=(BlockVector &&other) noexcept
{
  swap(other);
  return *this;
}

BlockVector &BlockVector::operator=(const double value)
{
  BlockVectorBase::operator=(value);
  return *this;
}

void BlockVector::swap(BlockVector &other)
{
  components.swap(other.components);
  block_indices.swap(other.block_indices);
  names.swap(other.names);
}

unsigned int BlockVector::position(const std::string_view name) const
{
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
    throw std::logic_error("There is no field '" + std::string(name) + "'.");
  return static_cast<unsigned int>(found - names.begin());
}

void combine(Vector &y, const double a, const Vector &x, const double b)
{
  if (x.size() == 0)
    return;
  require_same_space(x, y);
  double *out = y.begin();
  const double *in = x.begin();
  if (b == 0)
    for_each_entry(y, [=](const std::size_t i) { out[i] = a * in[i]; });
  else
    for_each_entry(y, [=](const std::size_t i) { out[i] = a * in[i] + b * out[i]; });
}

double local_dot(const Vector &x, const Vector &y)
{
  require_same_space(x, y);
  return chunked_sum(x.locally_owned_size(),
                     [a = x.begin(), b = y.begin()](const std::size_t i) { return a[i] * b[i]; });
}

double local_dot(const Vector &x, const Vector &weights, const Vector &y)
{
  require_same_space(x, y);
  require_same_space(x, weights);
  return chunked_sum(x.locally_owned_size(),
                     [a = x.begin(), w = weights.begin(), b = y.begin()](const std::size_t i) {
                       return a[i] * w[i] * b[i];
                     });
}

double dot(const Vector &x, const Vector &y)
{
  return sum_over_ranks(std::array{local_dot(x, y)},
                        x.get_partitioner()->get_mpi_communicator())[0];
}

double dot(const BlockVector &x, const BlockVector &y)
{
  double sum = 0;
  for (unsigned int b = 0; b < x.n_blocks(); ++b)
    sum += local_dot(x.block(b), y.block(b));
  return sum_over_ranks(std::array{sum}, x.block(0).get_partitioner()->get_mpi_communicator())[0];
}

double weighted_norm(const Vector &x, const Vector &weights)
{
  return std::sqrt(
    sum_over_ranks(std::array{local_dot(x, weights, x)}, x.get_mpi_communicator())[0]);
}

Vector zero_like(const Vector &v)
{
  return Vector(v.get_partitioner());
}

BlockVector zero_like(const BlockVector &v)
{
  std::vector<Vector> blocks;
  for (unsigned int b = 0; b < v.n_blocks(); ++b)
    blocks.push_back(zero_like(v.block(b)));
  return BlockVector(std::move(blocks), v.names);
}
} // namespace helicity_mhd
