#include <helicity_mhd/diagnostics/diagnostic.h>

namespace helicity_mhd
{
std::vector<Diagnostic>
make_diagnostics(const Parameters &parameters, Scheme &scheme, const GaussIntegrator &integrator)
{
  std::vector<Diagnostic> result;
  if (const Case &problem = scheme.problem;
      problem.exact_velocity || problem.exact_magnetic_field || problem.exact_pressure_gradient)
    result.push_back(error_norms(scheme, integrator));
  if (!parameters.diagnostics.helicity_regions.empty())
    result.push_back(local_helicity(parameters, scheme));
  if (parameters.diagnostics.arnold_bound)
    result.push_back(arnold_bound(parameters, scheme));
  return result;
}
} // namespace helicity_mhd
