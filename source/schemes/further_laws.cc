#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/further_laws.h>
#include <helicity_mhd/solvers/small_matrix.h>

namespace helicity_mhd
{
namespace
{
/// So much of the norm's relative defect is left, lest round-off be turned into a change of a weak
/// ripple.
constexpr double round_off = 1e-14;

/// Each pass but the first squares what is left.
constexpr unsigned int most_passes = 8;
} // namespace

FieldCorrection restore_laws(const DeRhamComplex &complex,
                             const NamedField &field,
                             Vector &values,
                             const std::map<std::string, double> &target,
                             const std::function<double(double defect)> &allowed)
{
  const Vector plain = field.mobility ? Vector()
                                      : operators::reciprocal(operators::approximate_diagonal(
                                          complex.geometry, *field.space, 1, 0));
  const Vector &mobility = field.mobility ? *field.mobility : plain;

  // The norm comes last, so that it is the one to be left out where the gradients are parallel.
  Vector trial = values, load = zero_like(values);
  std::vector<const Vector *> gradients;
  for (const NamedField::Moment &moment : field.moments)
    gradients.push_back(moment.load);
  gradients.push_back(&load);
  const std::size_t n = gradients.size();

  FieldCorrection result;
  for (unsigned int pass = 0; pass < most_passes; ++pass)
  {
    field.metric(load, trial);
    std::vector<double> gram(n * n + n);
    for (std::size_t k = 0; k < n; ++k)
    {
      gram[n * n + k] = local_dot(*gradients[k], trial);
      for (std::size_t l = 0; l <= k; ++l)
        gram[k * n + l] = gram[l * n + k] = local_dot(*gradients[k], mobility, *gradients[l]);
    }
    gram = sum_over_ranks(gram, complex.communicator());
    std::vector<double> missing(gram.end() - static_cast<long>(n), gram.end());
    gram.resize(n * n);

    const double norm = std::sqrt(missing.back());
    double largest = 0;
    for (std::size_t k = 0; k < n; ++k)
    {
      const bool is_norm = k + 1 == n;
      const double scale = norm * (is_norm ? norm : field.moments[k].bound),
                   defect = is_norm ? target.at(field.name) - missing[k] / 2
                                    : target.at(field.moments[k].name) - missing[k];
      largest = std::max(largest, scale > 0 ? std::abs(defect) / scale : 0);
      missing[k] =
        defect - (is_norm ? std::clamp(defect, -round_off * scale, round_off * scale) : 0);
    }
    result.defect = std::max(result.defect, pass == 0 ? largest : 0);
    if (largest <= 2 * round_off)
    {
      values.swap(trial);
      result.is_complete = true;
      break;
    }

    // The moments go first, since most of the norm's defect may go with theirs.
    const bool moments_only = pass == 0 && n > 1;
    if (moments_only)
      gram.back() = missing.back() = 0;
    const std::vector<double> factors = solve_gram(gram, missing, parallel_to_round_off);
    result.size +=
      std::sqrt(std::abs(std::inner_product(factors.begin(), factors.end(), missing.begin(), 0.)));
    if (!(result.size <= allowed(result.defect)))
      break;
    load *= factors.back();
    for (std::size_t k = 0; k + 1 < n; ++k)
      combine(load, factors[k], *gradients[k]);
    load.scale(mobility);
    combine(trial, 1, load);
    if (moments_only)
      values = trial;
  }
  return result;
}
} // namespace helicity_mhd
