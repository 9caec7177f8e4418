#include <helicity_mhd/solvers/krylov_basis.h>

namespace helicity_mhd
{
namespace
{
/// So many entries stay in the first cache while the basis streams past them.
constexpr std::size_t piece = 2048;
/// The square of a shorter length would underflow.
constexpr double least_length = 1e-150;

bool is_zero(const Vector &v)
{
  return std::all_of(v.begin(), v.end(), [](const double value) { return value == 0; });
}
} // namespace

void KrylovBasis::add_to(BlockVector &v, const std::vector<double> &factors) const
{
  for (unsigned int b = 0; b < v.n_blocks(); ++b)
    for (std::size_t first = 0, size = v.block(b).locally_owned_size(); first < size;
         first += piece)
      for (std::size_t k = 0; k < factors.size(); ++k)
        if (!blocks[b][k].empty())
        {
          const std::size_t n = std::min(piece, size - first);
          const double *from = &blocks[b][k][first], factor = factors[k];
          double *to = v.block(b).begin() + first;
#pragma omp simd
          for (std::size_t i = 0; i < n; ++i)
            to[i] += factor * from[i];
        }
}

std::vector<double> KrylovBasis::append(BlockVector &v)
{
  MPI_Comm communicator = v.block(0).get_mpi_communicator();
  std::vector<double> products(blocks[0].size());
  for (unsigned int b = 0; b < v.n_blocks() && !products.empty(); ++b)
    for (std::size_t first = 0,
                     size = is_zero(weights.block(b)) ? 0 : v.block(b).locally_owned_size();
         first < size;
         first += piece)
    {
      const std::size_t n = std::min(piece, size - first);
      double weighted[piece];
      std::transform(v.block(b).begin() + first,
                     v.block(b).begin() + first + n,
                     weights.block(b).begin() + first,
                     weighted,
                     std::multiplies());
      for (std::size_t k = 0; k < products.size(); ++k)
        if (!blocks[b][k].empty())
        {
          const double *other = &blocks[b][k][first];
          double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
          for (std::size_t i = 0; i < n; ++i)
            sum += weighted[i] * other[i];
          products[k] += sum;
        }
    }
  products = sum_over_ranks(std::move(products), communicator);
  std::vector<double> negated(products.size());
  std::transform(products.begin(), products.end(), negated.begin(), std::negate());
  add_to(v, negated);

  double squared = 0;
  for (unsigned int b = 0; b < v.n_blocks(); ++b)
    squared += local_dot(v.block(b), weights.block(b), v.block(b));
  const double length =
    products.emplace_back(std::sqrt(sum_over_ranks(std::array{squared}, communicator)[0]));
  for (unsigned int b = 0; b < v.n_blocks(); ++b)
  {
    Vector &block = v.block(b);
    combine(block, length > least_length ? 1 / length : 0, block, 0);
    blocks[b].emplace_back(block.begin(), is_zero(block) ? block.begin() : block.end());
  }
  return products;
}
} // namespace helicity_mhd
