#pragma once

#include <helicity_mhd/time_stepping/integrator.h>

namespace helicity_mhd
{
/// Appends its columns of diagnostics.csv for a state. It serves one mesh.
using Diagnostic =
  std::function<void(const BlockVector &state, double time, const Invariants &, Columns &)>;

class DiagnosticPlugin : public Plugin
{
public:
  /// Empty if the parameters do not ask for it. Wrap work that may fail on some ranks only in
  /// on_all_ranks(), so that the run can still write a checkpoint.
  virtual Diagnostic
  make(const Parameters &parameters, Scheme &scheme, const Integrator &integrator) const = 0;
};

/// Those that the parameters ask for.
inline std::vector<Diagnostic>
make_diagnostics(const Parameters &parameters, Scheme &scheme, const Integrator &integrator)
{
  std::vector<Diagnostic> result;
  for (const DiagnosticPlugin *plugin : parameters.plugins_of_kind<DiagnosticPlugin>())
    if (Diagnostic diagnostic = plugin->make(parameters, scheme, integrator))
      result.push_back(std::move(diagnostic));
  return result;
}
} // namespace helicity_mhd
