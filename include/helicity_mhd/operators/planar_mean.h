// Means along the periodic directions in which a problem does not vary. A column is the set of
// cells that lie behind one another along them, inside one coarse cell.
#pragma once

#include <helicity_mhd/de_rham/space.h>

#include <bitset>

namespace helicity_mhd
{
using Directions = std::bitset<3>;

/// Replaces the @p n values of each owned cell by their means over its column. Returns whether each
/// column has cells of one size only, without which the means are of no use. Collective.
bool average_columns(const Mesh &mesh, Directions planar, CellValues &values, std::size_t n);

/// Replaces @p field by its mean. That commutes with the gradient and the curl. Collective.
void take_planar_mean(Vector &field, Directions planar);

/// The transpose, for a load.
void take_planar_part(Vector &load, Directions planar);

/// For each coefficient of a cell, a number that those behind one another share.
std::vector<unsigned int> planar_lines(const NodalBasis &basis, Directions planar);
} // namespace helicity_mhd
