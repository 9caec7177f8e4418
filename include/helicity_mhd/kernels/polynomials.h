// Gauss and Gauss-Lobatto points on [0, 1] and their Lagrange polynomials. All of it is
// constexpr, so that the kernels' tables become constants in the code.
#pragma once

namespace helicity_mhd::kernels
{
constexpr int max_degree = 4;
constexpr int max_points = 10;

struct Rule
{
  int size = 0;
  double points[max_points] = {};
  double weights[max_points] = {};
};

struct Matrix1D
{
  int rows = 0;
  int columns = 0;
  double entry[max_points][max_points] = {};
};

namespace internal
{
struct Legendre
{
  long double value, derivative;
};

constexpr Legendre legendre(const int n, const long double x)
{
  Legendre previous{0, 0}, current{1, 0};
  for (int k = 0; k < n; ++k)
  {
    const Legendre next{((2 * k + 1) * x * current.value - k * previous.value) / (k + 1),
                        previous.derivative + (2 * k + 1) * current.value};
    previous = current;
    current = next;
  }
  return current;
}

/// The root in (a, b) of the Legendre polynomial of degree @p n, or of its derivative.
constexpr long double root(const int n, const bool of_derivative, long double a, long double b)
{
  const auto positive = [&](const long double x) {
    return (of_derivative ? legendre(n, x).derivative : legendre(n, x).value) > 0;
  };
  const bool at_a = positive(a);
  for (int i = 0; i < 64; ++i)
    (positive((a + b) / 2) == at_a ? a : b) = (a + b) / 2;
  return (a + b) / 2;
}

constexpr Rule find_gauss(const int n)
{
  Rule rule{n};
  constexpr int n_samples = 61; // odd, so that no sample is a root
  for (int s = 0, i = 0; s < n_samples; ++s)
  {
    const long double a = -1 + 2.L * s / n_samples, b = -1 + 2.L * (s + 1) / n_samples;
    if (legendre(n, a).value * legendre(n, b).value > 0)
      continue;
    const long double x = root(n, false, a, b);
    const long double slope = legendre(n, x).derivative;
    rule.points[i] = static_cast<double>((1 + x) / 2);
    rule.weights[i++] = static_cast<double>(1 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

constexpr Rule find_gauss_lobatto(const int n)
{
  Rule rule{n};
  const Rule between = find_gauss(n - 1);
  for (int i = 1; i + 1 < n; ++i)
    rule.points[i] = static_cast<double>(
      (1 + root(n - 1, true, 2 * between.points[i - 1] - 1, 2 * between.points[i] - 1)) / 2);
  rule.points[n - 1] = 1;
  return rule;
}

/// At run time, each rule is found only once.
template <Rule (*find)(int)>
const Rule &remembered(const int n)
{
  static Rule rules[max_points + 1];
  if (rules[n].size == 0)
    rules[n] = find(n);
  return rules[n];
}
} // namespace internal

constexpr Rule gauss(const int n)
{
  using namespace internal;
  return __builtin_is_constant_evaluated() ? find_gauss(n) : remembered<find_gauss>(n);
}

/// Points only: they serve as nodes, never for quadrature.
constexpr Rule gauss_lobatto(const int n)
{
  using namespace internal;
  return __builtin_is_constant_evaluated() ? find_gauss_lobatto(n)
                                           : remembered<find_gauss_lobatto>(n);
}

constexpr Rule equidistant(const int n)
{
  Rule rule{n};
  for (int i = 0; i < n; ++i)
    rule.points[i] = static_cast<double>(i) / (n - 1);
  return rule;
}

/// @p rule on the lower (0) or upper (1) half of the interval.
constexpr Rule on_half(Rule rule, const unsigned int half)
{
  for (int i = 0; i < rule.size; ++i)
  {
    rule.points[i] = (rule.points[i] + half) / 2;
    rule.weights[i] /= 2;
  }
  return rule;
}

/// Entry (q, i) is the Lagrange polynomial of node i, or its derivative, at point q.
constexpr Matrix1D interpolation(const Rule &nodes, const Rule &at, const bool derivative = false)
{
  Matrix1D result{at.size, nodes.size};
  for (int q = 0; q < at.size; ++q)
    for (int i = 0; i < nodes.size; ++i)
    {
      long double value = 1, slope = 0;
      for (int k = 0; k < nodes.size; ++k)
        if (k != i)
        {
          const long double distance = static_cast<long double>(nodes.points[i]) - nodes.points[k];
          const long double factor =
            (static_cast<long double>(at.points[q]) - nodes.points[k]) / distance;
          slope = slope * factor + value / distance;
          value *= factor;
        }
      result.entry[q][i] = static_cast<double>(derivative ? slope : value);
    }
  return result;
}

constexpr Matrix1D transposed(const Matrix1D &a)
{
  Matrix1D result{a.columns, a.rows};
  for (int i = 0; i < a.rows; ++i)
    for (int j = 0; j < a.columns; ++j)
      result.entry[j][i] = a.entry[i][j];
  return result;
}

constexpr Matrix1D operator*(const Matrix1D &a, const Matrix1D &b)
{
  Matrix1D result{a.rows, b.columns};
  for (int i = 0; i < a.rows; ++i)
    for (int j = 0; j < b.columns; ++j)
    {
      long double sum = 0;
      for (int k = 0; k < a.columns; ++k)
        sum += static_cast<long double>(a.entry[i][k]) * b.entry[k][j];
      result.entry[i][j] = static_cast<double>(sum);
    }
  return result;
}

constexpr Matrix1D weight_matrix(const Rule &rule)
{
  Matrix1D result{rule.size, rule.size};
  for (int i = 0; i < rule.size; ++i)
    result.entry[i][i] = rule.weights[i];
  return result;
}

constexpr Matrix1D diagonal_part(const Matrix1D &a)
{
  Matrix1D result{a.rows, a.rows};
  for (int i = 0; i < a.rows; ++i)
    result.entry[i][i] = a.entry[i][i];
  return result;
}

/// Without pivoting, so for positive definite matrices.
constexpr Matrix1D inverse(Matrix1D a)
{
  for (int k = 0; k < a.rows; ++k)
  {
    const double pivot = a.entry[k][k];
    a.entry[k][k] = 1;
    for (int j = 0; j < a.rows; ++j)
      a.entry[k][j] /= pivot;
    for (int i = 0; i < a.rows; ++i)
      if (i != k)
      {
        const double factor = a.entry[i][k];
        a.entry[i][k] = 0;
        for (int j = 0; j < a.rows; ++j)
          a.entry[i][j] -= factor * a.entry[k][j];
      }
  }
  return a;
}

/// Entry (i, j) integrates the product of Lagrange polynomials i of @p test and j of @p trial.
constexpr Matrix1D mass_matrix(const Rule &test, const Rule &trial)
{
  const Rule rule = gauss(test.size > trial.size ? test.size : trial.size);
  return transposed(interpolation(test, rule)) * weight_matrix(rule) * interpolation(trial, rule);
}
} // namespace helicity_mhd::kernels
