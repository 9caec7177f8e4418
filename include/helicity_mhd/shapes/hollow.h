#pragma once

// The ball and the cylinder with a Mesh/Inner radius. Their inner wall is called `inner`.
#include <helicity_mhd/mesh/shape.h>

namespace helicity_mhd
{
/// The cells round the axis, before Mesh/Refinements.
constexpr unsigned int sectors_of_annulus = 8;

Shape make_shell(const Parameters::Mesh &parameters);
Shape make_annulus(const Parameters::Mesh &parameters, unsigned int n_layers);
} // namespace helicity_mhd
