#pragma once

#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// For each owned cell, its volume times the mean squared jumps of u and sqrt(c) B over its faces.
/// The gradient of a further scalar counts too.
std::vector<double> field_jump_indicator(Scheme &scheme, const BlockVector &state);

/// For each owned cell, h^2 times the squared norm of j.
std::vector<double> current_indicator(Scheme &scheme, const BlockVector &state, double time);

/// The formula at the centre of each owned cell. It does not communicate.
std::vector<double> formula_indicator(const Mesh &mesh, const Formula &formula, double time);
} // namespace helicity_mhd
