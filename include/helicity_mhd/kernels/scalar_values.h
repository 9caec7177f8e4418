#pragma once

// Node fields at the (p + 1)^3 Gauss points of the unit cube. Those points hold such a field
// exactly, so its gradient follows from its values there, at a third of the usual cost.
#include <helicity_mhd/kernels/exterior_calculus.h>
#include <helicity_mhd/kernels/point_values.h>

namespace helicity_mhd::kernels
{
template <int p, typename V>
struct ScalarValues
{
  static constexpr int n = p + 1, size = n * n * n;
  V values[size];
};

template <int p>
struct Collocation
{
  static constexpr Rule rule = gauss(p + 1);
  static constexpr Matrix1D derivative = interpolation(rule, rule, true);
  /// Its adjoint in the quadrature.
  static constexpr Matrix1D adjoint =
    inverse(weight_matrix(rule)) * transposed(derivative) * weight_matrix(rule);
};

template <int p, typename V>
inline ScalarValues<p, V> at_gauss_points(const NodeField<p, V> &field)
{
  using T = AtGaussPoints<p, p + 1>;
  ScalarValues<p, V> result;
  apply_to_component<0, T::continuous, T::continuous>(field.values, result.values);
  return result;
}

template <int p, typename V>
inline PointValues<p, p + 1, V> grad(const ScalarValues<p, V> &field)
{
  PointValues<p, p + 1, V> result;
  for_each_component([&](auto d) {
    contract<Collocation<p>::derivative, d, p + 1, p + 1, p + 1>(
      field.values,
      result.values[d],
      [factor = static_cast<NumberOf<V>>(derivative_factors[d])](V &to, const V &sum) {
        to = factor * sum;
      });
  });
  return result;
}

/// The load of @p integrand against the node functions, on the unit cube.
template <int p, typename V>
inline NodeField<p, V> integrate(const ScalarValues<p, V> &integrand)
{
  using T = AtGaussPoints<p, p + 1>;
  NodeField<p, V> result;
  apply_to_component<0, T::test_continuous, T::test_continuous>(integrand.values, result.values);
  return result;
}

/// The same, plus that of @p flux against their gradients.
template <int p, typename V>
inline NodeField<p, V> integrate(ScalarValues<p, V> integrand, const PointValues<p, p + 1, V> &flux)
{
  for_each_component([&](auto d) {
    contract<Collocation<p>::adjoint, d, p + 1, p + 1, p + 1>(
      flux.values[d],
      integrand.values,
      [factor = static_cast<NumberOf<V>>(derivative_factors[d])](V &to, const V &sum) {
        to += factor * sum;
      });
  });
  return integrate(integrand);
}

/// alpha M0 + G^T M1 G, with the mass matrix M0 of the nodes.
template <typename Cell, int p, typename V>
inline NodeField<p, V>
mass_and_laplace(const Cell &cell, const double alpha, const NodeField<p, V> &field)
{
  ScalarValues<p, V> at = at_gauss_points(field);
  PointValues<p, p + 1, V> flux = grad(at);
  cell.weigh(flux);

  for (int q = 0; q < at.size; ++q)
    at.values[q] =
      alpha == 0 ? V{} : static_cast<NumberOf<V>>(alpha) * cell.determinant(q) * at.values[q];
  return integrate(at, flux);
}
} // namespace helicity_mhd::kernels
