// The parts from which a ShapePlugin builds its flat mesh and its map.
#pragma once

#include <helicity_mhd/mesh/shape.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>

#include <cmath>

namespace helicity_mhd
{
/// The unit cubes between the origin and @p n.
Shape lattice(const std::array<unsigned int, 3> &n);

/// Layers of unit height along z, each of a square and four cells round it, which fill [-1, 1]^2.
Shape tube(unsigned int n_layers);

/// Makes a boundary of the faces whose vertices all satisfy @p is_on, and returns its id.
unsigned int add_boundary(Shape &shape,
                          const std::string &name,
                          const std::function<bool(const Point &)> &is_on);

/// For a flat mesh that spans [0, @p length] in direction @p d: joins its two ends, or else makes
/// them boundaries such as x_min and x_max.
void join_ends(Shape &shape, unsigned int d, double length);
void add_ends(Shape &shape, unsigned int d, double length, bool is_periodic);

/// Maps [-1, 1]^dim onto the unit ball in the first @p dim coordinates. The inner half stays a
/// cube, whose size evens out the cells.
Point round_off(Point x, unsigned int dim);

/// Makes a curved boundary of the faces that this maps onto the sphere or circle.
void add_round_wall(Shape &shape, const std::string &name);
} // namespace helicity_mhd
