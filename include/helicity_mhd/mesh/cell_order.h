#pragma once

#include <helicity_mhd/mesh/mesh.h>

namespace helicity_mhd
{
/// The places in @p cells, in Morton order.
std::vector<std::size_t> morton_order(const std::vector<OwnedCell> &cells);

/// Reorders cells from Morton order so that, wherever it can, each eight in a row are at the same
/// place in eight equal, uniformly refined blocks. Their unknowns can then be numbered side by
/// side, and a SIMD register is filled by one load instead of a gather.
std::vector<OwnedCell> interleave_blocks(const std::vector<OwnedCell> &cells);
} // namespace helicity_mhd
