#pragma once

#include <helicity_mhd/mesh/shape.h>

namespace helicity_mhd
{
/// A divergence-free flow round the domain that does not cross a wall: for each coarse cell, the
/// flux through its six faces, counted along the cell's own axes.
using FluxLoop = std::vector<std::array<double, 6>>;

/// One loop for each periodic direction, or for each handle of a mesh from a file. With the curls
/// they span all divergence-free fields. Rarely, one is a combination of the others and a curl.
std::vector<FluxLoop> find_flux_loops(const Shape &shape);
} // namespace helicity_mhd
