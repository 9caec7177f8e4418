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

  /// Called for the cells 0 to n_cells - 1 in turn; must not communicate. With n points per cell,
  /// it sets coordinates[d * n + point] and values[component * n + point], where the components
  /// of all fields are counted through.
  std::function<void(std::size_t cell, float *coordinates, float *values)> sample_cell;
};
} // namespace helicity_mhd
