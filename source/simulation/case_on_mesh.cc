#include <helicity_mhd/simulation/case_on_mesh.h>

namespace helicity_mhd
{
Case case_on_mesh(const Parameters &parameters, const DeRhamComplex &complex)
{
  return make_case(parameters, complex.geometry.extent());
}
} // namespace helicity_mhd
