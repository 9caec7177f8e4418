// Adds the column `enstrophy`, half the integral of |curl u|^2, to diagnostics.csv.
#include <helicity_mhd/diagnostics/diagnostic.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/parameters/parameter_table.h>

namespace helicity_mhd
{
namespace
{
struct EnstrophyPlugin : DiagnosticPlugin
{
  bool is_wanted = false;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Diagnostics");
    table.add("Enstrophy", is_wanted, "Adds the column enstrophy.");
  }

  Diagnostic make(const Parameters &, Scheme &scheme, const Integrator &) const override
  {
    if (!is_wanted)
      return {};
    return [&scheme](const BlockVector &state, double, const Invariants &, Columns &row) {
      const Vector &u = velocity_of(state);
      Vector load = zero_like(u);
      operators::add_weak_curl(scheme.complex, 1, load, u);
      row.emplace_back("enstrophy", dot(u, load) / 2);
    };
  }
};

const Registration<EnstrophyPlugin> registration("enstrophy");
} // namespace
} // namespace helicity_mhd
