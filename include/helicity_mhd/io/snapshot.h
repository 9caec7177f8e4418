#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace helicity_mhd
{
/// One rank's share of the fields at one time, sampled on (degree + 1)^3 equidistant points per
/// cell, numbered with x running fastest.
struct Snapshot
{
  struct Field
  {
    std::string name;
    unsigned int n_components; ///< 1 or 3
  };

  unsigned int degree = 1;
  std::vector<Field> fields;
  std::size_t n_cells = 0;

  /// May be called more than once for a cell; must not communicate. With n points per cell, it sets
  /// coordinates[d * n + point] and values[component * n + point], where the components of all
  /// fields are counted through.
  std::function<void(std::size_t cell, double *coordinates, double *values)> sample_cell;

  std::size_t points_per_cell() const
  {
    const std::size_t n = degree + 1;
    return n * n * n;
  }

  std::size_t n_components() const
  {
    std::size_t sum = 0;
    for (const Field &field : fields)
      sum += field.n_components;
    return sum;
  }
};
} // namespace helicity_mhd
