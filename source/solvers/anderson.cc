#include <helicity_mhd/solvers/anderson.h>
#include <helicity_mhd/solvers/small_matrix.h>

#include <numeric>

namespace helicity_mhd
{
using Piece = CompactVector::Piece;

Anderson::Anderson(const NonlinearProblem &problem)
  : problem(problem)
  , all(problem.leading)
  , change(problem.leading.size())
{
  all.insert(all.end(), problem.following.begin(), problem.following.end());
}

double Anderson::sweep(const double reduction)
{
  for (std::size_t i = 0; i < change.size(); ++i)
    change[i] = *all[i];
  const double relative_change = problem.sweep(reduction);

  if (history.size() > problem.depth)
    history.pop_back();
  Entry &entry = history.emplace_front();
  entry.products.resize(history.size());
  for (std::size_t i = 0; i < change.size(); ++i)
  {
    CompactVector &stored = entry.change.emplace_back(change[i]);
    combine(change[i], 1, *all[i], -1);
    // Rounded first, so that the products are those of a Gram matrix.
    CompactVector::for_each_piece(change[i], [&](const Piece &piece) {
      static const double zeros[CompactVector::piece_size] = {};
      stored.store(piece, change[i].begin() + piece.begin);
      stored.add(piece, 1, zeros, change[i].begin() + piece.begin);
    });

    Vector weighted = zero_like(change[i]);
    problem.apply_metric(i, weighted, change[i]);
    CompactVector::for_each_piece(weighted, [&](const Piece &piece) {
      for (std::size_t k = 0; k < history.size(); ++k)
        entry.products[k] += history[k].change[i].dot(piece, weighted.begin() + piece.begin);
    });
  }
  entry.products = sum_over_ranks(entry.products, all[0]->get_mpi_communicator());
  return relative_change;
}

double Anderson::product(const std::size_t k, const std::size_t l) const
{
  return history[std::min(k, l)].products[std::max(k, l) - std::min(k, l)];
}

void Anderson::mix()
{
  const std::size_t n = history.size() - 1;
  if (n == 0)
  {
    for (const Vector *result : all)
      last_result.push_back(*result);
    return;
  }

  // Least squares over the differences from the newest entry; stale ones are dropped first.
  std::vector<double> gram(n * n), rhs(n);
  for (std::size_t k = 0; k < n; ++k)
  {
    rhs[k] = product(0, 0) - product(0, k + 1);
    for (std::size_t l = 0; l < n; ++l)
      gram[k * n + l] = rhs[k] - product(0, l + 1) + product(k + 1, l + 1);
  }
  // An older result is the newest less all advances since.
  std::vector<double> weights = solve_gram(gram, rhs);
  std::partial_sum(weights.rbegin(), weights.rend(), weights.rbegin());

  for (std::size_t i = 0; i < all.size(); ++i)
  {
    CompactVector &newest = history[1].advance.emplace_back(*all[i]);
    CompactVector::for_each_piece(*all[i], [&](const Piece &piece) {
      double *x = all[i]->begin() + piece.begin, *last = last_result[i].begin() + piece.begin;
      double advance[CompactVector::piece_size];
#pragma omp simd
      for (std::size_t j = 0; j < piece.size; ++j)
      {
        advance[j] = x[j] - last[j];
        last[j] = x[j];
      }
      newest.store(piece, advance);
      for (std::size_t k = 0; k < n; ++k)
        history[k + 1].advance[i].add(piece, -weights[k], x, x);
    });
  }
}
} // namespace helicity_mhd
