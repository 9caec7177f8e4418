#pragma once

#include <helicity_mhd/mesh/shape.h>

namespace helicity_mhd
{
/// A divergence-free flow round the domain that does not cross a wall: for each coarse cell, the
/// flux through its six faces, counted along the cell's own axes.
using FluxLoop = std::vector<std::array<double, 6>>;

/// One loop for each periodic direction, and for each handle. With the curls
/// they span all divergence-free fields. Rarely, one is a combination of the others and a curl.
std::vector<FluxLoop> find_flux_loops(const Shape &shape);

/// Flows that enter and leave through the @p boundaries: one from the first connected piece of them
/// to each other one. A shape without handles gives its straight flows.
std::vector<FluxLoop> find_flux_paths(const Shape &shape, const BoundarySet &boundaries);
} // namespace helicity_mhd
