// Vector fields at n^3 Gauss points of the unit cube, and their cross products.
#pragma once

#include <helicity_mhd/kernels/cell_field.h>
#include <helicity_mhd/kernels/tensor_product.h>

namespace helicity_mhd::kernels
{
template <int p, int n>
struct AtGaussPoints
{
  static constexpr Rule rule = gauss(n);
  static constexpr Matrix1D continuous = interpolation(Basis<p>::continuous, rule);
  static constexpr Matrix1D discontinuous = interpolation(Basis<p>::discontinuous, rule);
  static constexpr Matrix1D test_continuous = transposed(continuous) * weight_matrix(rule);
  static constexpr Matrix1D test_discontinuous = transposed(discontinuous) * weight_matrix(rule);
};

template <int p, int n, typename V>
struct PointValues
{
  static constexpr int size = n * n * n;
  V values[3][size];

  /// Adds @p factor times a x b.
  void add_cross(const double factor, const PointValues &a, const PointValues &b)
  {
    for (int q = 0; q < size; ++q)
      for (int c = 0; c < 3; ++c)
        values[c][q] += static_cast<NumberOf<V>>(factor) * cross_component(a, b, c, q);
  }

  friend PointValues cross(const PointValues &a, const PointValues &b)
  {
    PointValues result;
    for (int q = 0; q < size; ++q)
      for (int c = 0; c < 3; ++c)
        result.values[c][q] = cross_component(a, b, c, q);
    return result;
  }

private:
  static V cross_component(const PointValues &a, const PointValues &b, const int c, const int q)
  {
    const int i = (c + 1) % 3, j = (c + 2) % 3;
    return a.values[i][q] * b.values[j][q] - a.values[j][q] * b.values[i][q];
  }
};

template <int n, Form form, int p, typename V>
inline PointValues<p, n, V> evaluate(const CellField<form, p, V> &field)
{
  using T = AtGaussPoints<p, n>;
  PointValues<p, n, V> result;
  for_each_component([&](auto c) {
    if constexpr (form == Form::edge)
      apply_to_component<c, T::discontinuous, T::continuous>(field.component(c), result.values[c]);
    else
      apply_to_component<c, T::continuous, T::discontinuous>(field.component(c), result.values[c]);
  });
  return result;
}

/// The load of @p integrand against the edge or face functions, on the unit cube.
template <Form form = Form::edge, int p, int n, typename V>
inline CellField<form, p, V> integrate(const PointValues<p, n, V> &integrand)
{
  using T = AtGaussPoints<p, n>;
  CellField<form, p, V> result;
  for_each_component([&](auto c) {
    if constexpr (form == Form::edge)
      apply_to_component<c, T::test_discontinuous, T::test_continuous>(integrand.values[c],
                                                                       result.component(c));
    else
      apply_to_component<c, T::test_continuous, T::test_discontinuous>(integrand.values[c],
                                                                       result.component(c));
  });
  return result;
}

/// At enough points to integrate a triple product of edge fields exactly. That product needs no
/// geometry, so T(a, b) = integrate(cross(at_points(a), at_points(b))) on any cell.
template <int p, typename V>
inline auto at_points(const EdgeField<p, V> &field)
{
  return evaluate<(3 * p + 1) / 2>(field);
}
} // namespace helicity_mhd::kernels
