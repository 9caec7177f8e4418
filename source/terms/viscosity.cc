// du/dt = ... - curl curl u / Re
//
// Its work is -|curl u|^2 / Re on the energy and -(curl u, curl H) / Re on the cross helicity.
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
namespace
{
class Viscosity : public Term
{
public:
  Viscosity(LinearSolvers &solvers, const double viscosity)
    : Term(solvers)
    , viscosity(viscosity)
  {}

  void add_loads(const Stage &, const StageFields &x, const Loads &loads) const override
  {
    operators::add_weak_curl(complex, -viscosity, loads.momentum, x.u);
  }

  ImplicitPart implicit_part() const override { return {viscosity, 0}; }

private:
  const double viscosity;
};

struct ViscosityPlugin : BasicTermPlugin
{
  std::unique_ptr<Term>
  make(const Parameters &parameters, const Case &, LinearSolvers &solvers) const override
  {
    const double viscosity = 1 / parameters.physics.fluid_reynolds_number;
    return viscosity > 0 ? std::make_unique<Viscosity>(solvers, viscosity) : nullptr;
  }
};

const Registration<ViscosityPlugin> registration("viscosity");
} // namespace
} // namespace helicity_mhd
