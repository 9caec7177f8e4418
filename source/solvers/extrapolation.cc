#include <helicity_mhd/solvers/extrapolation.h>
#include <helicity_mhd/solvers/small_matrix.h>

#include <numeric>

namespace helicity_mhd
{
namespace
{
/// High differences are nearly parallel, so the fit takes all that round-off leaves of them.
constexpr double parallel = 1e-13;
/// Squared ratios: of differences that still fall, and of a guess that is a fit to noise.
constexpr double falling = 0.05, largest_growth = 100;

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

Extrapolation::Extrapolation(const std::vector<unsigned int> &depths)
{
  for (const unsigned int depth : depths)
    histories.push_back({depth, {}, {}});
}

void Extrapolation::clear()
{
  for (History &history : histories)
    history = {history.depth, {}, {}};
}

void Extrapolation::History::append_products(const Vector &x, std::vector<double> &products) const
{
  const std::size_t m = size(), n = m + 1, stride = (x.locally_owned_size() / 500) | 1U;
  std::vector<double> sample(n);
  products.resize(products.size() + n * n);
  double *product = &products[products.size() - n * n];
  for (std::size_t i = 0; i < x.locally_owned_size(); i += stride)
  {
    sample[m] = x.begin()[i];
    for (std::size_t k = 0; k < m; ++k)
      sample[m] -= sample[k] = k < low.size() ? low[k].begin()[i] : high[k - low.size()][i];
    for (std::size_t k = 0; k < n; ++k)
      for (std::size_t l = 0; l < n; ++l)
        product[k * n + l] += sample[k] * sample[l];
  }
}

std::vector<double> Extrapolation::History::fit_weights(const double *products) const
{
  // While the history fills, one more order gains more than a fit, if the differences fall.
  const std::size_t m = size(), n = m + 1;
  std::vector<double> weights(n, 1.);
  if (m == 0 || (m < depth && products[n * n - 1] < falling * products[(m - 1) * (n + 1)]))
    return weights;

  std::vector<double> gram(m * m), rhs(m);
  for (std::size_t k = 0; k < m; ++k)
  {
    std::copy_n(products + k * n, m, &gram[k * m]);
    rhs[k] = products[k * n + m];
  }
  const std::vector<double> deviation = solve_gram(gram, rhs, parallel);
  for (std::size_t k = 0; k < m; ++k)
    weights[k] += deviation[k];
  weights[m] = 0;

  // A fit to noise can have huge weights. The last solution is then the better guess.
  if (!(squared_guess(products, weights.data(), m) <= largest_growth * products[0]))
  {
    weights.assign(n, 0);
    weights[0] = 1;
  }
  return weights;
}

void Extrapolation::History::advance(Vector &x, const std::vector<double> &weights)
{
  if (size() < depth && low.size() < 2)
    low.push_back(zero_like(x));
  else if (size() < depth)
    high.emplace_back(x);

  CompactVector::for_each_piece(x, [&](const CompactVector::Piece &piece) {
    double *guess = x.begin() + piece.begin;
    double first[CompactVector::piece_size], second[CompactVector::piece_size];
    double *latest = first, *next = second;
    std::copy_n(guess, piece.size, latest);
    std::fill_n(guess, piece.size, 0.);
    for (std::size_t k = 0; k < size(); ++k, std::swap(latest, next))
    {
      const double weight = weights[k];
      if (k < low.size())
      {
        double *stored = low[k].begin() + piece.begin;
#pragma omp simd
        for (std::size_t i = 0; i < piece.size; ++i)
        {
          next[i] = latest[i] - stored[i];
          guess[i] += weight * latest[i];
          stored[i] = latest[i];
        }
      }
      else
        high[k - low.size()].exchange(piece, latest, [=](const std::size_t i, const double old) {
          next[i] = latest[i] - old;
          guess[i] += weight * latest[i];
        });
    }
  });
}

void Extrapolation::advance(BlockVector &x)
{
  std::vector<double> products;
  for (unsigned int b = 0; b < x.n_blocks(); ++b)
    histories[b].append_products(x.block(b), products);
  products = sum_over_ranks(std::move(products), x.block(0).get_mpi_communicator());

  const double *of_block = products.data();
  for (unsigned int b = 0; b < x.n_blocks(); ++b)
  {
    const std::vector<double> weights = histories[b].fit_weights(of_block);
    of_block += weights.size() * weights.size();
    histories[b].advance(x.block(b), weights);
  }
}
} // namespace helicity_mhd
