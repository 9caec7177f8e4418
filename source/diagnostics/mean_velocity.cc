// The mean of u over the domain. Times a duct's cross-section, it is the flow rate.
#include <helicity_mhd/diagnostics/diagnostic.h>

namespace helicity_mhd
{
namespace
{
struct MeanVelocity : DiagnosticPlugin
{
  Diagnostic make(const Parameters &, Scheme &scheme, const Integrator &) const override
  {
    if (scheme.walls.closed.empty())
      return nullptr;

    std::array<Vector, 3> loads;
    for (unsigned int d = 0; d < 3; ++d)
    {
      Point direction{};
      direction[d] = 1 / scheme.complex.geometry.total_volume();
      loads[d] = constant_load(scheme.complex, Form::edge, direction);
    }

    return [loads](const BlockVector &state, double, const Invariants &, Columns &columns) {
      for (unsigned int d = 0; d < 3; ++d)
        columns.emplace_back(std::string("mean_velocity_") + "xyz"[d],
                             dot(loads[d], velocity_of(state)));
    };
  }
};

const Registration<MeanVelocity> registration("mean velocity", 40);
} // namespace
} // namespace helicity_mhd
