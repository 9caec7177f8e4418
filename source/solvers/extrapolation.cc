#include <helicity_mhd/solvers/extrapolation.h>
#include <helicity_mhd/solvers/small_matrix.h>

#include <numeric>

namespace helicity_mhd
{
namespace
{
/// On the sample. New difference k is the sum of the old ones from k on and the new one of order m.
double squared_guess(const double *products, const double *weights, const std::size_t m)
{
  std::vector<double> factors(m + 1);
  std::partial_sum(weights, weights + m, factors.begin());
  factors[m] = factors[m - 1];
  double sum = 0;
  for (std::size_t k = 0; k <= m; ++k)
    for (std::size_t l = 0; l <= m; ++l)
      sum += factors[k] * products[k * (m + 1) + l] * factors[l];
  return sum;
}
} // namespace

std::vector<double> Extrapolation::fit_weights(const BlockVector &x) const
{
  // The products of the m old differences and the new one of order m, on a sample of each block.
  const std::size_t m = low.size() + high.size(), n = m + 1;
  std::vector<double> products(x.n_blocks() * n * n), sample(n);
  for (unsigned int b = 0; b < x.n_blocks(); ++b)
  {
    const std::size_t size = x.block(b).locally_owned_size(), stride = (size / 500) | 1U;
    for (std::size_t i = 0; i < size; i += stride)
    {
      double highest = x.block(b).begin()[i];
      for (std::size_t k = 0; k < m; ++k)
        highest -= sample[k] =
          k < low.size() ? low[k].block(b).begin()[i] : high[k - low.size()][b][i];
      sample[m] = highest;
      for (std::size_t k = 0; k < n; ++k)
        for (std::size_t l = 0; l < n; ++l)
          products[(b * n + k) * n + l] += sample[k] * sample[l];
    }
  }
  products =
    sum_over_ranks(std::move(products), x.block(0).get_partitioner()->get_mpi_communicator());

  std::vector<double> weights(std::size_t{x.n_blocks()} * depth);
  for (unsigned int b = 0; b < x.n_blocks(); ++b)
  {
    const double *product = &products[b * n * n];
    double *weight = &weights[std::size_t{b} * depth];
    // While the history fills, one more order gains more than a fit, if the differences fall.
    if (m == 0 || (m < depth && product[n * n - 1] < 0.05 * product[(m - 1) * (n + 1)]))
    {
      std::fill_n(weight, n, 1.);
      continue;
    }

    std::vector<double> gram(m * m), rhs(m);
    for (std::size_t k = 0; k < m; ++k)
    {
      std::copy_n(product + k * n, m, &gram[k * m]);
      rhs[k] = product[k * n + m];
    }
    const std::vector<double> deviation = solve_gram(gram, rhs, 1e-13);
    for (std::size_t k = 0; k < m; ++k)
      weight[k] = 1 + deviation[k];

    // A fit to noise can have huge weights. The last solution is then the better guess.
    if (!(squared_guess(product, weight, m) <= 100 * product[0]))
    {
      std::fill_n(weight, m, 0.);
      weight[0] = 1;
    }
  }
  return weights;
}

void Extrapolation::advance(BlockVector &x)
{
  const std::vector<double> weights = fit_weights(x);
  low.reserve(2);
  if (low.size() < 2)
    low.push_back(zero_like(x));
  else if (low.size() + high.size() < depth)
  {
    high.emplace_back();
    for (unsigned int b = 0; b < x.n_blocks(); ++b)
      high.back().emplace_back(x.block(b));
  }

  for (unsigned int b = 0; b < x.n_blocks(); ++b)
    CompactVector::for_each_piece(x.block(b), [&](const CompactVector::Piece &piece) {
      double *guess = x.block(b).begin() + piece.begin;
      double first[CompactVector::piece_size], second[CompactVector::piece_size];
      double *latest = first, *next = second;
      std::copy_n(guess, piece.size, latest);
      std::fill_n(guess, piece.size, 0.);
      for (std::size_t k = 0; k < low.size() + high.size(); ++k, std::swap(latest, next))
      {
        if (k < low.size())
        {
          double *stored = low[k].block(b).begin() + piece.begin;
#pragma omp simd
          for (std::size_t i = 0; i < piece.size; ++i)
          {
            next[i] = latest[i] - stored[i];
            stored[i] = latest[i];
          }
        }
        else
        {
          CompactVector &stored = high[k - low.size()][b];
          stored.add(piece, -1, latest, next);
          stored.store(piece, latest);
        }
        const double weight = weights[std::size_t{b} * depth + k];
#pragma omp simd
        for (std::size_t i = 0; i < piece.size; ++i)
          guess[i] += weight * latest[i];
      }
    });
}
} // namespace helicity_mhd
