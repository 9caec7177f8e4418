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
#pragma omp simd reduction(+ : sum) simdlen(8)
    for (std::size_t i = begin; i < end; ++i)
      sum += term(i);
    total += sum;
  }
  return static_cast<double>(total);
}
} // namespace

void combine(Vector &y, const double a, const Vector &x, const double b)
{
  if (x.size() == 0)
    return;
  double *out = y.begin();
  const double *in = x.begin();
  if (b == 0)
    for_each_entry(y, [=](const std::size_t i) { out[i] = a * in[i]; });
  else
    for_each_entry(y, [=](const std::size_t i) { out[i] = a * in[i] + b * out[i]; });
}

double local_dot(const Vector &x, const Vector &y)
{
  return chunked_sum(x.locally_owned_size(),
                     [a = x.begin(), b = y.begin()](const std::size_t i) { return a[i] * b[i]; });
}

double local_dot(const Vector &x, const Vector &weights, const Vector &y)
{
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

Vector zero_like(const Vector &v)
{
  return Vector(v.get_partitioner());
}

BlockVector zero_like(const BlockVector &v)
{
  BlockVector result;
  result.reinit(v);
  return result;
}
} // namespace helicity_mhd
