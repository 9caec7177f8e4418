#pragma once

#include <helicity_mhd/field_files/grid_layout.h>

namespace helicity_mhd
{
/// What an axis is for: one of these letters, in the order of GridLayout::axes, or unknown_role.
constexpr std::string_view axis_roles = "xyzct";
constexpr char unknown_role = '?';

/// A direction or the time, if the name of an axis or of its coordinates says so.
char role_called(const std::string &name);

/// The arrays of a file that may be lists of coordinates.
class GridLines
{
public:
  /// All its axes but one have a single entry, as MATLAB's rows and columns do.
  struct Line
  {
    const StoredArray *array;
    const StoredArray::Axis *axis;
    char role;
  };

  explicit GridLines(const ArrayFile &file);

  /// The line that the file attaches to @p axis, or else the one coordinate that shares it.
  const Line *attached_to(const StoredArray::Axis &axis) const;
  /// By its name or its attached line.
  char role_of(const StoredArray::Axis &axis) const;
  /// The lines for @p role that fit an axis of @p array: those of its group if that has any.
  std::vector<const Line *>
  fitting(char role, const StoredArray &array, const StoredArray::Axis &axis) const;
  /// NaN where one is missing, and what ArrayFile::read() says about that.
  std::pair<std::vector<double>, std::string> values(const Line &line) const;

  const ArrayFile &file;

private:
  std::vector<Line> lines;
};

/// The coordinates along direction @p d of @p arrays that share one grid, which may be staggered.
/// Each comes with its axis along d, or with null. Throws an InputError if they are left open.
std::vector<std::vector<double>> find_coordinates(
  const GridLines &lines,
  const std::vector<std::pair<const StoredArray *, const StoredArray::Axis *>> &arrays,
  unsigned int d,
  const FieldFile &settings);
} // namespace helicity_mhd
