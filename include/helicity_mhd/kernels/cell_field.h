// The coefficients of a field, or of a load, on as many cells as a SIMD register has lanes.
#pragma once

#include <helicity_mhd/kernels/layout.h>
#include <helicity_mhd/kernels/simd.h>

namespace helicity_mhd::kernels
{
struct Unset
{};

template <Form form, int p, typename V>
struct CellField
{
  static constexpr int size = dofs_per_cell(form, p);
  V values[size];

  CellField() = default;
  /// A temporary that is not zeroed, as CellField() would be.
  explicit CellField(Unset) {}

  V *component(const int c) { return values + c * component_size(form, p); }
  const V *component(const int c) const { return values + c * component_size(form, p); }

  /// Adds @p factor times @p other.
  void add(const double factor, const CellField &other)
  {
    for (int i = 0; i < size; ++i)
      values[i] += static_cast<NumberOf<V>>(factor) * other.values[i];
  }

  void operator+=(const CellField &other) { add(1, other); }
  void operator-=(const CellField &other) { add(-1, other); }

  friend CellField operator+(const CellField &a, const CellField &b)
  {
    CellField result;
    for (int i = 0; i < size; ++i)
      result.values[i] = a.values[i] + b.values[i];
    return result;
  }

  friend CellField operator-(const CellField &a, const CellField &b)
  {
    CellField result;
    for (int i = 0; i < size; ++i)
      result.values[i] = a.values[i] - b.values[i];
    return result;
  }

  friend CellField operator*(const double factor, const CellField &a)
  {
    CellField result;
    for (int i = 0; i < size; ++i)
      result.values[i] = static_cast<NumberOf<V>>(factor) * a.values[i];
    return result;
  }

  /// A field times a load is an integral over the cells.
  friend double dot(const CellField &field, const CellField &load)
  {
    V sum{};
    for (int i = 0; i < size; ++i)
      sum += field.values[i] * load.values[i];
    return sum_of_lanes(sum);
  }
};

template <int p, typename V>
using NodeField = CellField<Form::node, p, V>;
template <int p, typename V>
using EdgeField = CellField<Form::edge, p, V>;
template <int p, typename V>
using FaceField = CellField<Form::face, p, V>;
} // namespace helicity_mhd::kernels
