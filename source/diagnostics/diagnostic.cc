#include <helicity_mhd/diagnostics/diagnostic.h>

namespace helicity_mhd
{
std::vector<Diagnostic>
make_diagnostics(const Parameters &, Scheme &scheme, const GaussIntegrator &integrator)
{
  std::vector<Diagnostic> result;
  if (const Case &problem = scheme.problem;
      problem.exact_velocity || problem.exact_magnetic_field || problem.exact_pressure_gradient)
    result.push_back(error_norms(scheme, integrator));
  return result;
}
} // namespace helicity_mhd
