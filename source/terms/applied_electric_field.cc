// dA/dt = ... + E_0, so that E + E_0 + u x B = j / Rm. E_0 = curl B_0 / Rm keeps B_0 steady.
//
// Its work is c (E_0, j) on the energy, 2 (E_0, H) on the magnetic helicity and (E_0, omega) on the
// cross helicity.
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
namespace
{
constexpr char load_name[] = "applied electric field";

class AppliedElectricField : public Term
{
public:
  AppliedElectricField(LinearSolvers &solvers, Formula E_0)
    : Term(solvers)
    , E_0(std::move(E_0))
  {}

  void prepare(Stage &stage) override
  {
    Vector &load = stage.loads[load_name];
    if (load.size() > 0 && !E_0.depends_on_time())
      return;
    const auto function = [&](const Point &x, const double t) { return E_0.vector_value(x, t); };
    CellValues loads;
    on_all_ranks(complex.communicator(),
                 [&] { loads = SampledField(complex, Form::edge, function, stage.time).loads; });
    load = complex.edges.assemble(loads);
  }

  void add_loads(const Stage &stage, const StageFields &, const Loads &loads) const override
  {
    combine(loads.ohm, 1, stage.loads.at(load_name));
  }

private:
  const Formula E_0;
};

struct AppliedElectricFieldPlugin : TermPlugin
{
  Formula E_0;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Physics");
    table.add_formula("Applied electric field",
                      E_0,
                      3,
                      "E_0 in E + E_0 + u x B = j/Rm, in x, y, z and t. The curl of a field over "
                      "Rm holds that field against diffusion.");
  }

  std::unique_ptr<Term>
  make(const Parameters &, const Case &, LinearSolvers &solvers) const override
  {
    return E_0.is_zero() ? nullptr : std::make_unique<AppliedElectricField>(solvers, E_0);
  }

  bool is_uniform() const override { return true; }
  bool acts_on_the_field() const override { return true; }
};

const Registration<AppliedElectricFieldPlugin> registration("applied electric field");
} // namespace
} // namespace helicity_mhd
