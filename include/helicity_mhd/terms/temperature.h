#pragma once

#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
/// The subsection Temperature.
struct TemperatureParameters
{
  Formula initial_value, potential, source, wall_value, wall_flux;
  double diffusivity = 0;
  std::vector<std::string> fixed_walls;
};

/// All walls must be closed, and the potential periodic where the mesh is.
std::unique_ptr<Term> make_temperature(LinearSolvers &solvers,
                                       const TemperatureParameters &parameters,
                                       const BoundarySet &fixed);
} // namespace helicity_mhd
