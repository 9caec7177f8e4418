// The parts from which a ShapePlugin builds its flat mesh and its map.
#pragma once

#include <helicity_mhd/mesh/shape.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>

#include <cmath>

namespace helicity_mhd
{
/// A steeper grading leaves too few digits in the thinnest cells.
constexpr double steepest_grading = 1e4;

/// The unit cubes between the origin and @p n.
Shape lattice(const std::array<unsigned int, 3> &n);

/// Layers of unit height along z, which fill [-1, 1]^2. Each has a square and rings of four cells.
Shape tube(unsigned int n_layers, unsigned int n_rings = 1);

/// Layers of six cells, whose third axes point outwards, between the cubes of flat_radius(). With a
/// @p core, the innermost cube is a cell too.
Shape nested_cubes(unsigned int n_rings, bool core);

/// Half the side of the flat square or cube that lies inside so many of @p n_rings.
double flat_radius(unsigned int ring, unsigned int n_rings);

/// Where cells with the given widths end, scaled to [0, 1].
std::vector<double> ends_of(const std::vector<double> &widths);

/// The same for @p n cells that widen from both ends, by the factor @p grading in all. Nothing for
/// equal cells.
std::vector<double> graded_ends(unsigned int n, double grading);

/// Maps equal cells in [0, 1] onto those with the given @p ends, linearly in each. Without ends it
/// changes nothing.
double graded(const std::vector<double> &ends, double x);

/// The ends of the rings of Mesh/Radial cells, from the core to the wall.
std::vector<double> radial_ends(const Parameters::Mesh &parameters);

/// Makes a boundary of the faces whose vertices all satisfy @p is_on, and returns its id.
unsigned int add_boundary(Shape &shape,
                          const std::string &name,
                          const std::function<bool(const Point &)> &is_on);

/// For a flat mesh that spans [0, @p length] in direction @p d: joins its two ends, or else makes
/// them boundaries such as x_min and x_max.
void join_ends(Shape &shape, unsigned int d, double length);
void add_ends(Shape &shape, unsigned int d, double length, bool is_periodic);

/// Maps [-1, 1]^dim onto the unit ball in the first @p dim coordinates. The inner half stays a
/// cube, whose size evens out the cells. The rings round it get the given @p ends.
Point round_off(Point x, unsigned int dim, const std::vector<double> &ends = {});

/// Makes a curved boundary of the faces that this maps onto the sphere or circle.
void add_round_wall(Shape &shape, const std::string &name);
} // namespace helicity_mhd
