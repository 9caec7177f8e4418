#pragma once

#include <helicity_mhd/mesh/shape.h>

namespace helicity_mhd
{
/// Functions on the coarse vertices that are constant along the @p boundaries, and whose gradients
/// are periodic, though no function that is periodic and zero there has those gradients. One rises
/// along each periodic direction round which the boundaries do not close, and one is 1 on each
/// connected piece of them but a body's first.
std::vector<std::vector<double>> find_potentials(const CoarseMesh &mesh,
                                                 const BoundarySet &boundaries);
} // namespace helicity_mhd
