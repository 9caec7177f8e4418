// Which arrays of a file hold a field, and where their points lie. Faults are InputErrors.
#pragma once

#include <helicity_mhd/field_files/array_file.h>
#include <helicity_mhd/field_files/field_files.h>

#include <optional>

namespace helicity_mhd
{
/// An array's part in a field.
struct GridVariable
{
  const StoredArray *array;
  /// The one that it holds. None for a vector array, and for a plane whose name does not tell.
  std::optional<unsigned int> component{};
  /// A plane of normal field. Its name may say whether it lies at the box's upper end.
  bool is_magnetogram = false;
  std::optional<bool> is_upper{};
  /// As in GridLayout, if the parameters have chosen among the labels of a vector array.
  std::optional<std::array<std::size_t, 3>> components{};

  bool is_vector() const { return !component && !is_magnetogram; }
};

/// A vector array, three scalars, or the planes of a magnetogram.
std::vector<GridVariable> find_variables(const ArrayFile &file, const FieldFile &settings);

struct GridLayout
{
  static constexpr std::size_t max_length = 100'000;
  static constexpr double max_points = 1e10;

  /// The array's axis along x, y, z, the components and the time, where it has one.
  using Axes = std::array<std::optional<std::size_t>, 5>;
  Axes axes;
  /// The index along the last of these.
  std::size_t time = 0;
  /// Where the axis of the components has those along x, y and z.
  std::array<std::size_t, 3> components{{0, 1, 2}};
  /// Strictly monotonic, in the stored order. Empty without an axis, and may be for a single point.
  std::array<std::vector<double>, 3> coordinates;
};

/// One for each of a field's @p variables.
std::vector<GridLayout> find_layouts(const ArrayFile &file,
                                     const std::vector<GridVariable> &variables,
                                     const FieldFile &settings);
} // namespace helicity_mhd
