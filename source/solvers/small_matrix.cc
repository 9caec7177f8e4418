#include <helicity_mhd/solvers/small_matrix.h>

namespace helicity_mhd
{
std::vector<double>
solve_gram(std::vector<double> gram, std::vector<double> rhs, const double tolerance)
{
  const std::size_t n = rhs.size();
  const std::vector<double> original = gram;
  const auto kept = [&](const std::size_t k) {
    return gram[k * n + k] > tolerance * original[k * n + k];
  };

  for (std::size_t k = 0; k < n; ++k)
    for (std::size_t i = k + 1; i < n && kept(k); ++i)
    {
      const double factor = gram[i * n + k] / gram[k * n + k];
      for (std::size_t j = k; j < n; ++j)
        gram[i * n + j] -= factor * gram[k * n + j];
      rhs[i] -= factor * rhs[k];
    }

  for (std::size_t k = n; k-- > 0;)
  {
    for (std::size_t j = k + 1; j < n; ++j)
      rhs[k] -= gram[k * n + j] * rhs[j];
    rhs[k] = kept(k) ? rhs[k] / gram[k * n + k] : 0;
  }
  return rhs;
}
} // namespace helicity_mhd
