#pragma once

#include <helicity_mhd/mesh/shape.h>

namespace helicity_mhd
{
/// The default parameters, on this mesh.
inline Parameters on_mesh(const Parameters::Mesh &mesh)
{
  Parameters parameters;
  parameters.mesh = mesh;
  return parameters;
}
} // namespace helicity_mhd
