// The order of the components in a vector array. Faults are InputErrors.
#pragma once

#include <helicity_mhd/field_files/grid_lines.h>

namespace helicity_mhd
{
/// Where an axis has the components along x, y and z.
using ComponentOrder = std::array<std::size_t, 3>;

/// By the labels of @p axis, which has three entries. Only without labels is the stored order
/// taken.
ComponentOrder order_of_components(const GridLines &lines,
                                   const StoredArray &array,
                                   const StoredArray::Axis &axis,
                                   const FieldFile &settings);

/// Where the three @p names stand among the labels of an axis of @p array, if they do.
std::optional<ComponentOrder>
find_labels(const ArrayFile &file, const StoredArray &array, const std::vector<std::string> &names);
} // namespace helicity_mhd
