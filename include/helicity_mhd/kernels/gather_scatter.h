// Between a rank's vector and the cells in one register, through interleaved indices.
#pragma once

#include <helicity_mhd/kernels/cell_field.h>

namespace helicity_mhd::kernels
{
template <typename V, std::size_t... lane>
inline V
gather_lanes(const NumberOf<V> *source, const std::uint32_t *index, std::index_sequence<lane...>)
{
  return V{source[index[lane]]...};
}

template <Form form, int p, typename V>
inline void
gather(const NumberOf<V> *source, const std::uint32_t *index, CellField<form, p, V> &field)
{
  for (int i = 0; i < field.size; ++i, index += batch_size)
    field.values[i] = gather_lanes<V>(source, index, std::make_index_sequence<width_of<V>>());
}

/// Lane by lane, because neighbouring cells share entries.
template <Form form, int p, typename V>
inline void scatter_add(const CellField<form, p, V> &field,
                        const std::uint32_t *index,
                        NumberOf<V> *destination)
{
  for (int i = 0; i < field.size; ++i, index += batch_size)
#pragma GCC unroll 8
    for (unsigned int lane = 0; lane < width_of<V>; ++lane)
      destination[index[lane]] += field.values[i][lane];
}

/// A bundle keeps four single-precision fields side by side, so that one load serves them all.
constexpr unsigned int bundle_size = 4;
using Bundle = Simd<float, bundle_size>;

namespace internal
{
using V = Simd<float>;

/// Takes the entries at the given places from each group of four lanes of @p a (0 to 3) and @p b
/// (4 to 7).
template <int... place, typename W>
inline W shuffle(const W &a, const W &b)
{
  if constexpr (width_of<W> == 4)
    return __builtin_shufflevector(a, b, place...);
  else
    return __builtin_shufflevector(
      a, b, (place < 4 ? place : place + 4)..., (place < 4 ? place + 4 : place + 8)...);
}

inline void transpose(V (&v)[bundle_size])
{
  const V a = shuffle<0, 4, 1, 5>(v[0], v[1]), b = shuffle<2, 6, 3, 7>(v[0], v[1]);
  const V c = shuffle<0, 4, 1, 5>(v[2], v[3]), d = shuffle<2, 6, 3, 7>(v[2], v[3]);
  v[0] = shuffle<0, 1, 4, 5>(a, c);
  v[1] = shuffle<2, 3, 6, 7>(a, c);
  v[2] = shuffle<0, 1, 4, 5>(b, d);
  v[3] = shuffle<2, 3, 6, 7>(b, d);
}
} // namespace internal

template <int p, typename V>
inline void
gather(const float *source, const std::uint32_t *index, EdgeField<p, V> (&fields)[bundle_size])
{
  for (int i = 0; i < fields[0].size; ++i, index += batch_size)
  {
    const auto at = [&](const int lane) {
      return load<Bundle>(source + std::size_t{bundle_size} * index[lane]);
    };
    V v[bundle_size];
#pragma GCC unroll 4
    for (int lane = 0; lane < 4; ++lane)
      if constexpr (width_of<V> == 4)
        v[lane] = at(lane);
      else
        v[lane] = __builtin_shufflevector(at(lane), at(lane + 4), 0, 1, 2, 3, 4, 5, 6, 7);
    internal::transpose(v);
#pragma GCC unroll 4
    for (unsigned int f = 0; f < bundle_size; ++f)
      fields[f].values[i] = v[f];
  }
}

template <int p, typename V>
inline void scatter_add(const EdgeField<p, V> (&fields)[bundle_size],
                        const std::uint32_t *index,
                        float *destination)
{
  for (int i = 0; i < fields[0].size; ++i, index += batch_size)
  {
    const auto add = [&](const int lane, const Bundle &value) {
      float *entry = destination + std::size_t{bundle_size} * index[lane];
      store(load<Bundle>(entry) + value, entry);
    };
    V v[bundle_size] = {
      fields[0].values[i], fields[1].values[i], fields[2].values[i], fields[3].values[i]};
    internal::transpose(v);
#pragma GCC unroll 4
    for (int lane = 0; lane < 4; ++lane)
    {
      add(lane, __builtin_shufflevector(v[lane], v[lane], 0, 1, 2, 3));
      if constexpr (width_of<V> == 8)
        add(lane + 4, __builtin_shufflevector(v[lane], v[lane], 4, 5, 6, 7));
    }
  }
}
} // namespace helicity_mhd::kernels
