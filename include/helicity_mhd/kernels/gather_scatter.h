// Between a rank's vector and the cells in one register.
#pragma once

#include <helicity_mhd/kernels/cell_field.h>

namespace helicity_mhd::kernels
{
/// Where the coefficients of the cells in one register lie in a vector.
struct CellIndices
{
  /// All lanes are zero by a constraint.
  static constexpr std::uint32_t zero = -1;
  /// Added to a place in @p entries, for lanes that are not consecutive.
  static constexpr std::uint32_t scattered = 1U << 31;

  /// For each coefficient, the first of its lanes' consecutive entries, or one of the above.
  const std::uint32_t *runs;
  /// Packed, so that the processor sees a stream to prefetch.
  const std::uint32_t *entries;
};

template <typename V, std::size_t... lane>
inline V
gather_lanes(const NumberOf<V> *source, const std::uint32_t *index, std::index_sequence<lane...>)
{
  return V{source[index[lane]]...};
}

template <Form form, int p, typename V>
inline void
gather(const NumberOf<V> *source, const CellIndices &indices, CellField<form, p, V> &field)
{
#pragma GCC unroll 12
  for (int i = 0; i < field.size; ++i)
    if (const std::uint32_t run = indices.runs[i];
        __builtin_expect(run < CellIndices::scattered, 1))
      field.values[i] = load<V>(source + run);
    else if (run == CellIndices::zero)
      field.values[i] = V{};
    else
      field.values[i] = gather_lanes<V>(source,
                                        indices.entries + (run - CellIndices::scattered),
                                        std::make_index_sequence<width_of<V>>());
}

template <Form form, int p, typename V>
inline void scatter_add(const CellField<form, p, V> &field,
                        const CellIndices &indices,
                        NumberOf<V> *destination)
{
#pragma GCC unroll 12
  for (int i = 0; i < field.size; ++i)
    if (const std::uint32_t run = indices.runs[i];
        __builtin_expect(run < CellIndices::scattered, 1))
      store(load<V>(destination + run) + field.values[i], destination + run);
    else if (run != CellIndices::zero)
#pragma GCC unroll 8
      for (unsigned int lane = 0; lane < width_of<V>; ++lane)
        destination[indices.entries[run - CellIndices::scattered + lane]] += field.values[i][lane];
}
} // namespace helicity_mhd::kernels
