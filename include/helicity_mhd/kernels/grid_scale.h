// What is left of an edge field when each cell's polynomials of degree p - 1 are removed: the
// Legendre polynomial of degree p, across each component's own direction. This is kappa.
#pragma once

#include <helicity_mhd/kernels/mass.h>

#include <array>

namespace helicity_mhd::kernels
{
/// The integrals of the continuous Lagrange polynomials times the Legendre one of degree @p p.
constexpr Matrix1D top_moments(const int p)
{
  const Rule rule = gauss(p + 1);
  Matrix1D values{1, rule.size};
  for (int q = 0; q < rule.size; ++q)
    values.entry[0][q] = static_cast<double>(internal::legendre(p, 2 * rule.points[q] - 1).value);
  return values * weight_matrix(rule) * interpolation(gauss_lobatto(p + 1), rule);
}

template <int p>
inline constexpr Matrix1D top_moment = top_moments(p);

/// The load (w kappa v, kappa v'), as if the cell were Cartesian. A mode takes the largest of the
/// @p weights of the directions along which it is of degree p.
template <int p, typename V>
EdgeField<p, V> grid_scale_mass(const CellMetric<p, V> &cell,
                                const EdgeField<p, V> &v,
                                const std::array<V, 3> &weights)
{
  using Number = NumberOf<V>;
  constexpr int n = p + 1;
  constexpr auto inverse_norm = static_cast<Number>(2 * p + 1);
  const auto top = [](const int i) { return static_cast<Number>(top_moment<p>.entry[0][i]); };

  EdgeField<p, V> result;
  for_each_component([&](auto c) {
    constexpr int plane_stride = c == 0 ? 1 : c == 1 ? n : n * n;
    constexpr int stride_a = c == 0 ? p : 1, stride_b = c == 2 ? n : n * p;
    const V w_a = weights[c == 0 ? 1 : 0], w_b = weights[c == 2 ? 1 : 2];
    const V counted_twice = inverse_norm * (w_a < w_b ? w_a : w_b);
    for (int k = 0; k < p; ++k)
    {
      V plane[n * n], along_a[n], along_b[n], both[1], load_a[n], load_b[n];
#pragma GCC unroll 25
      for (int i = 0; i < n * n; ++i)
        plane[i] = v.component(c)[k * plane_stride + i % n * stride_a + i / n * stride_b];
      contract<top_moment<p>, 0, n, n, 1>(plane, along_a);
      contract<top_moment<p>, 1, n, n, 1>(plane, along_b);
      contract<top_moment<p>, 0, n, 1, 1>(along_a, both);
      contract<Basis<p>::mass, 0, n, 1, 1>(along_a, load_a);
      contract<Basis<p>::mass, 0, n, 1, 1>(along_b, load_b);

      const V factor =
        cell.scale(c) * (inverse_norm * static_cast<Number>(Basis<p>::discontinuous.weights[k]));
      for (int i = 0; i < n; ++i)
      {
        load_a[i] = factor * (w_a * load_a[i] - top(i) * counted_twice * both[0]);
        load_b[i] *= factor * w_b;
      }
#pragma GCC unroll 25
      for (int i = 0; i < n * n; ++i)
        result.component(c)[k * plane_stride + i % n * stride_a + i / n * stride_b] =
          top(i % n) * load_a[i / n] + top(i / n) * load_b[i % n];
    }
  });
  return result;
}

template <int p, typename V>
EdgeField<p, V>
grid_scale_mass(const CellMetric<p, V> &cell, const EdgeField<p, V> &v, const V &weight)
{
  return grid_scale_mass(cell, v, std::array<V, 3>{{weight, weight, weight}});
}
/// The squared norm of the modes of a node field that are of degree p along a direction, times that
/// direction's entry of @p weights, as if the cell were Cartesian.
template <int p, typename V>
double grid_scale_norm(const CellMetric<p, V> &cell,
                       const NodeField<p, V> &q,
                       const std::array<V, 3> &weights)
{
  constexpr int n = p + 1;
  V sum{};
  for_each_component([&](auto d) {
    V top[n * n], half[n * n], load[n * n];
    contract<top_moment<p>, d, n, n, n>(q.values, top);
    contract<Basis<p>::mass, 0, n, n, 1>(top, half);
    contract<Basis<p>::mass, 1, n, n, 1>(half, load);
    for (int i = 0; i < n * n; ++i)
      sum += weights[d] * top[i] * load[i];
  });
  return (2 * p + 1) * sum_of_lanes(sum * cell.scale(0) * cell.scale(1) * cell.scale(2));
}
} // namespace helicity_mhd::kernels
