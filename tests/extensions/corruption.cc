// Changes the state behind the run's back, as a stray write would.
#include <helicity_mhd/diagnostics/diagnostic.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
namespace
{
struct Corruption : DiagnosticPlugin
{
  std::string victim = "none";
  double when = 0;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Corruption");
    table.add("Victim",
              victim,
              {"none", "flow", "sign of the flow", "net flux", "mean potential", "law"},
              "What to corrupt.");
    table.add("Time", when, Interval::non_negative(), "From when on.");
  }

  Diagnostic make(const Parameters &, Scheme &scheme, const GaussIntegrator &) const override
  {
    return [&](const BlockVector &constant, const double time, const Invariants &, Columns &) {
      auto &state = const_cast<BlockVector &>(constant);
      if (time < when)
        return;
      if (victim == "flow" || victim == "sign of the flow")
        velocity_of(state) *= victim == "flow" ? 1 + 1e-6 : -1;
      else if (victim == "mean potential")
        scheme.projection.set_circulations(magnetic_part_of(state), {1e-3, 1e-3, 1e-3});
      else if (victim == "net flux")
        scheme.harmonic.field.local_element(0) += 1e-6;
    };
  }
};

const Registration<Corruption> registration("corruption");

/// A weak drag that the balance laws do not know of.
class Lawless : public Term
{
public:
  Lawless(LinearSolvers &solvers, const double when)
    : Term(solvers)
    , when(when)
  {}

  void add_loads(const Stage &stage, const StageFields &x, const Loads &loads) const override
  {
    operators::add_mass(complex, stage.time < when ? 0 : -1e-6, loads.momentum, x.u);
  }

  Balance balance_rates(const Stage &, const StageFields &, Balance) const override { return {}; }

private:
  const double when;
};

struct LawlessPlugin : TermPlugin
{
  std::unique_ptr<Term>
  make(const Parameters &parameters, const Case &, LinearSolvers &solvers) const override
  {
    const Corruption &corruption = parameters.plugin<Corruption>("corruption");
    return corruption.victim == "law" ? std::make_unique<Lawless>(solvers, corruption.when)
                                      : nullptr;
  }
};

const Registration<LawlessPlugin> of_law("lawless drag");
} // namespace
} // namespace helicity_mhd
