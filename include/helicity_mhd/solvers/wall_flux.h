// Divergence-free fields with a given flux through the conducting walls.
#pragma once

#include <helicity_mhd/solvers/subspace.h>

namespace helicity_mhd
{
/// Adds to @p fluxes and @p potential, so that the sum of fluxes[k] x loops[k] and C potential
/// gains the face field @p wanted on the walls that @p interior constrains. Unless flux can leave
/// elsewhere, that must sum to zero. It is met to within the length @p round_off, which must
/// exceed the error of that sum.
void add_wall_flux(const DeRhamComplex &complex,
                   const Subspace &interior,
                   const std::vector<Vector> &loops,
                   Vector wanted,
                   double round_off,
                   std::vector<double> &fluxes,
                   Vector &potential);
} // namespace helicity_mhd
