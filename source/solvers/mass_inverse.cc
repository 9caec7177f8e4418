#include <helicity_mhd/kernels/gather_scatter.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/chebyshev.h>
#include <helicity_mhd/solvers/mass_inverse.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace helicity_mhd
{
namespace
{
/// The tails of localised fields underflow in single precision, which is slow on many processors.
struct FlushSubnormals
{
#ifdef __SSE__
  FlushSubnormals()
  {
    _mm_setcsr(saved | 0x8040U);
  }
  ~FlushSubnormals()
  {
    _mm_setcsr(saved);
  }
  const unsigned int saved = _mm_getcsr();
#endif
};

/// Lets a lone float be written like a bundle.
using Single = kernels::Simd<float, 1>;
} // namespace

MassInverse::Workspace::Workspace(const DeRhamComplex &complex, const unsigned int width)
  : operators(complex, width)
  , residual(operators.make_vector())
  , step(operators.make_vector())
  , solution(operators.make_vector())
  , product(operators.make_vector())
{}

MassInverse::MassInverse(const DeRhamComplex &complex)
  : diagonal(operators::approximate_diagonal(complex, Form::edge, 1, 0))
  , inverse_diagonal(operators::reciprocal(diagonal))
  , complex(complex)
  , weights(inverse_diagonal.begin(), inverse_diagonal.end())
  , mass_spectrum(estimate(1, 0))
  , single(complex, 1)
  , bundled(complex, kernels::bundle_size)
{}

Spectrum MassInverse::estimate(const double alpha, const double beta) const
{
  Vector scaled = zero_like(diagonal);
  const auto precondition = [&](Vector &dst, const Vector &src) {
    scaled = src;
    scaled.scale(inverse_diagonal);
    cell_loop(
      complex,
      std::tuple(edge(scaled)),
      std::tuple(edge(dst)),
      [](const auto &cell, const auto &v, auto &result) { result = cell.scaled_inverse_mass(v); });
    dst.scale(inverse_diagonal);
  };
  const auto matrix = [&](Vector &dst, const Vector &src) {
    operators::mass_and_curl_curl(complex, alpha, beta, dst, src);
  };
  return estimate_spectrum(matrix, precondition, inverse_diagonal, 20);
}

Spectrum MassInverse::spectrum(const double tau)
{
  if (tau > 0 && !largest_of_curl_curl)
    largest_of_curl_curl = estimate(0, 1).largest;
  // An eigenvalue above the interval would be amplified, so the stiff end gets a wider margin.
  return {0.99 * mass_spectrum.smallest,
          1.01 * mass_spectrum.largest + 1.08 * tau * largest_of_curl_curl.value_or(0)};
}

double MassInverse::condition_number(const double tau)
{
  const Spectrum bounds = spectrum(tau);
  return bounds.largest / bounds.smallest;
}

void MassInverse::improve(std::vector<EdgeSystem> &systems, const double reduction)
{
  if (systems.size() == 1)
    iterate<Single>(systems, reduction, single);
  else
    iterate<kernels::Bundle>(systems, reduction, bundled);
}

template <typename Entry>
void MassInverse::iterate(std::vector<EdgeSystem> &systems, const double reduction, Workspace &work)
{
  constexpr unsigned int width = kernels::width_of<Entry>;
  const auto n_fields = static_cast<unsigned int>(systems.size());
  const std::size_t n = complex.edges.numbering.n_unknowns;

  std::vector<float> tau;
  std::array<ChebyshevRecurrence, width> recurrence;
  std::array<double, width> size{};
  unsigned int n_steps = 1;
  for (unsigned int f = 0; f < n_fields; ++f)
  {
    tau.push_back(static_cast<float>(systems[f].tau));
    recurrence[f] = ChebyshevRecurrence(spectrum(systems[f].tau));
    n_steps = std::max(n_steps, recurrence[f].steps_for(reduction));
    size[f] = local_dot(systems[f].residual, systems[f].residual);
  }

  // Each residual is scaled to unit length, so that the user's units never leave float's range.
  size = sum_over_ranks(size, complex.communicator());
  std::array<const double *, width> source;
  std::array<double, width> scale{};
  for (unsigned int f = 0; f < width; ++f)
  {
    source[f] = systems[std::min(f, n_fields - 1)].residual.begin();
    size[f] = std::sqrt(size[f]);
    scale[f] = size[f] > 0 ? 1 / size[f] : 0;
  }

  [[maybe_unused]] const FlushSubnormals flush;
  const auto entries = [](FloatVector &v) { return reinterpret_cast<Entry *>(v.begin()); };
  Entry *__restrict residual = entries(work.residual), *__restrict step = entries(work.step);
  Entry *__restrict solution = entries(work.solution), *__restrict product = entries(work.product);
  const float *__restrict weight = weights.data();

  for (std::size_t i = 0; i < n; ++i)
  {
    Entry value;
    for (unsigned int f = 0; f < width; ++f)
      value[f] = static_cast<float>(scale[f] * source[f][i]);
    residual[i] = weight[i] * value;
  }

  for (unsigned int k = 0; k < n_steps; ++k)
  {
    if (k > 0)
    {
      work.operators.add_mass_and_curl_curl(tau, work.product, work.step);
      for (std::size_t i = 0; i < n; ++i)
      {
        residual[i] -= weight[i] * product[i];
        product[i] = Entry{};
      }
    }

    work.operators.add_cell_inverses(n_fields, work.product, work.residual);
    Entry of_step, of_residual;
    for (unsigned int f = 0; f < width; ++f)
    {
      of_step[f] = static_cast<float>(recurrence[f].of_step);
      of_residual[f] = static_cast<float>(recurrence[f].of_residual);
      recurrence[f].advance();
    }
    for (std::size_t i = 0; i < n; ++i)
    {
      step[i] = of_residual * weight[i] * product[i] + (k > 0 ? of_step * step[i] : Entry{});
      solution[i] = k > 0 ? solution[i] + step[i] : step[i];
      product[i] = Entry{};
    }
  }

  for (unsigned int f = 0; f < n_fields; ++f)
  {
    double *__restrict result = systems[f].solution.begin();
    const double *__restrict load = source[f];
    const float *__restrict found = work.solution.begin() + f;
    const double factor = size[f];
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = 0; i < n; ++i)
    {
      const double correction = factor * found[i * width];
      result[i] += correction;
      sum += correction * load[i];
    }
    systems[f].squared_correction = sum;
  }
}
} // namespace helicity_mhd
