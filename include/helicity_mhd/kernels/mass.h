// The mass matrices M1 and M2, the only operators that carry the metric. With the Jacobian J, M1
// weighs by g = det(J) inv(J) inv(J)^T and M2 by the inverse of g.
#pragma once

#include <helicity_mhd/kernels/point_values.h>
#include <helicity_mhd/kernels/scalar_values.h>

namespace helicity_mhd::kernels
{
/// Entries xx, yy, zz, yz, xz, xy of a symmetric tensor.
constexpr int n_metric_entries = 6;

/// The metric of the cells in one register, as pointers into interleaved arrays.
template <int p, typename V>
class CellMetric
{
public:
  using Number = NumberOf<V>;
  static constexpr int degree = p;

  /// The cell means of g's diagonal.
  const Number *diagonal;
  /// g and its inverse at (p + 1)^3 Gauss points; null on Cartesian cells.
  const Number *edge_metric;
  const Number *face_metric;

  V scale(const int c) const { return load<V>(diagonal + c * batch_size); }

  template <Form form>
  CellField<form, p, V> mass(const CellField<form, p, V> &field) const
  {
    if (edge_metric)
      return curved_mass(field, form == Form::edge ? edge_metric : face_metric);
    return cartesian<Basis<p>::mass>(field);
  }

  NodeField<p, V> mass(const NodeField<p, V> &field) const
  {
    ScalarValues<p, V> at = at_gauss_points(field);
    for (int q = 0; q < at.size; ++q)
      at.values[q] *= determinant(q);
    return integrate(at);
  }

  /// det(J), which is det(g), at one of the (p + 1)^3 Gauss points.
  V determinant(const int q) const
  {
    const auto g = [&](const int entry) {
      return load<V>(edge_metric + (q * n_metric_entries + entry) * batch_size);
    };
    return edge_metric ? g(0) * (g(1) * g(2) - g(3) * g(3)) + 2 * g(3) * g(4) * g(5) -
                           g(1) * g(4) * g(4) - g(2) * g(5) * g(5)
                       : scale(0) * scale(1) * scale(2);
  }

  /// Multiplies an edge field at those points by g, which makes it a flux.
  void weigh(PointValues<p, p + 1, V> &v) const
  {
    if (edge_metric)
      return multiply(edge_metric, v);
    for (int c = 0; c < 3; ++c)
      for (V &value : v.values[c])
        value *= scale(c);
  }

  /// For a divergence, as if the cell were Cartesian: then the product of g's diagonal is det(J).
  CellField<Form::volume, p, V> volume_mass(const CellField<Form::volume, p, V> &field) const
  {
    CellField<Form::volume, p, V> result;
    apply_to_component<0, Basis<p>::weights, Basis<p>::weights>(field.values, result.values);
    for (V &value : result.values)
      value /= scale(0) * scale(1) * scale(2);
    return result;
  }

  /// D inv(M1) D for the cell's M1 and its diagonal D, as if the cell were Cartesian.
  EdgeField<p, V> scaled_inverse_mass(const EdgeField<p, V> &field) const
  {
    return cartesian<Basis<p>::scaled_inverse_mass>(field);
  }

  NodeField<p, V> scaled_inverse_mass(const NodeField<p, V> &field) const
  {
    NodeField<p, V> result;
    apply_to_component<0, Basis<p>::scaled_inverse_mass, Basis<p>::scaled_inverse_mass>(
      field.values, result.values);
    for (V &value : result.values)
      value *= scale(0) * scale(1) * scale(2);
    return result;
  }

private:
  /// The components decouple, and the Gauss-node directions are diagonal.
  template <const Matrix1D &matrix, Form form>
  CellField<form, p, V> cartesian(const CellField<form, p, V> &field) const
  {
    CellField<form, p, V> result;
    for_each_component([&](auto c) {
      if constexpr (form == Form::edge)
        edge_component<matrix, c>(field.component(c), result.component(c));
      else
      {
        apply_to_component<c, matrix, Basis<p>::weights>(field.component(c), result.component(c));
        const V factor = Number(1) / scale(c);
        for (int i = 0; i < component_size(form, p); ++i)
          result.component(c)[i] *= factor;
      }
    });
    return result;
  }

  /// One plane of (p + 1)^2 coefficients at a time, which stays in registers.
  template <const Matrix1D &matrix, int c>
  void edge_component(const V *__restrict in, V *__restrict out) const
  {
    constexpr int n = p + 1;
    constexpr int plane_stride = c == 0 ? 1 : c == 1 ? n : n * n;
    constexpr int stride_a = c == 0 ? p : 1, stride_b = c == 2 ? n : n * p;
    for (int k = 0; k < p; ++k)
    {
      const V factor = scale(c) * static_cast<Number>(Basis<p>::discontinuous.weights[k]);
      V plane[n * n], half[n * n];
#pragma GCC unroll 25
      for (int i = 0; i < n * n; ++i)
        plane[i] = in[k * plane_stride + i % n * stride_a + i / n * stride_b];
      contract<matrix, 0, n, n, 1>(plane, half);
      contract<matrix, 1, n, n, 1>(half, plane);
#pragma GCC unroll 25
      for (int i = 0; i < n * n; ++i)
        out[k * plane_stride + i % n * stride_a + i / n * stride_b] = factor * plane[i];
    }
  }

  template <Form form>
  [[gnu::noinline]] static CellField<form, p, V> curved_mass(const CellField<form, p, V> &field,
                                                             const Number *metric)
  {
    auto v = evaluate<p + 1>(field);
    multiply(metric, v);
    return integrate<form>(v);
  }

  static void multiply(const Number *metric, PointValues<p, p + 1, V> &v)
  {
    for (int q = 0; q < v.size; ++q, metric += n_metric_entries * batch_size)
    {
      const auto g = [&](const int entry) { return load<V>(metric + entry * batch_size); };
      const V x = v.values[0][q], y = v.values[1][q], z = v.values[2][q];
      v.values[0][q] = g(0) * x + g(5) * y + g(4) * z;
      v.values[1][q] = g(5) * x + g(1) * y + g(3) * z;
      v.values[2][q] = g(4) * x + g(3) * y + g(2) * z;
    }
  }
};
} // namespace helicity_mhd::kernels
