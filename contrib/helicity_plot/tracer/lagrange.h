// Tensor-product polynomials on equidistant nodes of [-1/2, 1/2]^3, with x running fastest.
#pragma once

#include "algebra.h"

#include <type_traits>

namespace tracer
{
/// The @p n Lagrange polynomials of one direction at a point, and their derivatives.
template <int n>
struct Shapes
{
  explicit Shapes(const double coordinate)
  {
    const double t = (coordinate + 0.5) * (n - 1);
    for (int i = 0; i < n; ++i)
    {
      value[i] = 1;
      slope[i] = 0;
      for (int j = 0; j < n; ++j)
        if (j != i)
        {
          const double scale = 1.0 / (i - j);
          slope[i] = (slope[i] * (t - j) + value[i] * (n - 1)) * scale;
          value[i] *= (t - j) * scale;
        }
    }
  }

  std::array<double, n> value, slope;
};

/// Calls @p function with the nodes per direction as a constant, so that its loops unroll.
template <typename Function>
auto with_node_count(const int degree, const Function &function)
{
  switch (degree)
  {
    case 1:
      return function(std::integral_constant<int, 2>());
    case 2:
      return function(std::integral_constant<int, 3>());
    case 3:
      return function(std::integral_constant<int, 4>());
    default:
      return function(std::integral_constant<int, 5>());
  }
}

struct Jet
{
  Vector value;
  Matrix slopes; ///< Row d is the derivative along the reference coordinate d.
};

/// A vector field, from its values at one cell's nodes.
inline Jet evaluate(const int degree, const Vector *nodal, const Vector &reference)
{
  return with_node_count(degree, [&](const auto count) {
    constexpr int n = decltype(count)::value;
    const Shapes<n> x(reference[0]), y(reference[1]), z(reference[2]);
    Jet jet = {};
    for (int k = 0; k < n; ++k)
    {
      Vector plane = {}, plane_x = {}, plane_y = {};
      for (int j = 0; j < n; ++j)
      {
        Vector row = {}, row_x = {};
        for (int i = 0; i < n; ++i)
        {
          row = row + x.value[i] * nodal[i + n * (j + n * k)];
          row_x = row_x + x.slope[i] * nodal[i + n * (j + n * k)];
        }
        plane = plane + y.value[j] * row;
        plane_x = plane_x + y.value[j] * row_x;
        plane_y = plane_y + y.slope[j] * row;
      }
      jet.value = jet.value + z.value[k] * plane;
      jet.slopes[0] = jet.slopes[0] + z.value[k] * plane_x;
      jet.slopes[1] = jet.slopes[1] + z.value[k] * plane_y;
      jet.slopes[2] = jet.slopes[2] + z.slope[k] * plane;
    }
    return jet;
  });
}

/// Adds a field of any number of components, given as (node, component), to @p sums.
template <typename Number>
void add_values(const int degree,
                const Number *nodal,
                const int n_components,
                const Vector &reference,
                double *sums)
{
  with_node_count(degree, [&](const auto count) {
    constexpr int n = decltype(count)::value;
    const Shapes<n> x(reference[0]), y(reference[1]), z(reference[2]);
    for (int c = 0; c < n_components; ++c)
    {
      double sum = 0;
      for (int row = 0; row < n * n; ++row)
      {
        double along = 0;
        for (int i = 0; i < n; ++i)
          along += x.value[i] * nodal[(i + n * row) * n_components + c];
        sum += y.value[row % n] * z.value[row / n] * along;
      }
      sums[c] += sum;
    }
  });
}
} // namespace tracer
