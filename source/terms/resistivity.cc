// dA/dt = ... - j / Rm
//
// Its work is -c |j|^2 / Rm on the energy, -2 (H, j) / Rm on the magnetic helicity and
// -(omega, j) / Rm on the cross helicity.
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
namespace
{
class Resistivity : public Term
{
public:
  Resistivity(LinearSolvers &solvers, const double resistivity)
    : Term(solvers)
    , resistivity(resistivity)
  {}

  /// j is taken from its definition, which lets it be implicit.
  void add_loads(const Stage &, const StageFields &x, const Loads &loads) const override
  {
    operators::add_weak_curl(complex, -resistivity, loads.ohm, x.of_j.A, x.of_j.B);
    combine(loads.ohm, -resistivity, x.of_j.given);
  }

  ImplicitPart implicit_part() const override { return {0, resistivity}; }

private:
  const double resistivity;
};

struct ResistivityPlugin : BasicTermPlugin
{
  std::unique_ptr<Term>
  make(const Parameters &parameters, const Case &, LinearSolvers &solvers) const override
  {
    const double resistivity = 1 / parameters.physics.magnetic_reynolds_number;
    return resistivity > 0 ? std::make_unique<Resistivity>(solvers, resistivity) : nullptr;
  }

  bool acts_on_the_field() const override { return true; }
};

const Registration<ResistivityPlugin> registration("resistivity");
} // namespace
} // namespace helicity_mhd
