#include <helicity_mhd/diagnostics/diagnostic.h>

namespace helicity_mhd
{
std::vector<Diagnostic>
make_diagnostics(const Parameters &parameters, Scheme &scheme, const Integrator &integrator)
{
  std::vector<Diagnostic> result;
  for (const DiagnosticPlugin *plugin : parameters.plugins_of_kind<DiagnosticPlugin>())
    if (Diagnostic diagnostic = plugin->make(parameters, scheme, integrator))
      result.push_back(std::move(diagnostic));
  return result;
}
} // namespace helicity_mhd
