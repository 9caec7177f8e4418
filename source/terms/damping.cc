// With the forms of grid_scale_forms.h and the speed s = gamma (|u| + sqrt(c) |H|):
//
//   (du/dt, v) = ... - S_u(u, v)          (dA/dt, v) = ... - S_j(j', v')
//   v' = v - H (v, H) / (H, H)
//
// The second vanishes for v = H, so the magnetic helicity stays. The energy falls at the rate
// S_u(u, u) + c S_j(j', j'). Both hold for any product in v', so it takes the diagonal of M1.
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
namespace
{
constexpr char column[] = "damped_energy";

class Damping : public Term
{
public:
  Damping(LinearSolvers &solvers, const double gamma, const double coupling)
    : Term(solvers)
    , forms(std::make_unique<GridScaleForms>(complex, gamma, gamma * std::sqrt(coupling)))
    , damps_the_flow(coupling > 0)
  {}

  void add_loads(const Stage &stage, const StageFields &x, const Loads &loads) const override
  {
    const Vector &mass = solvers.mass_inverse.diagonal;
    const auto [j_H, H_H] = sum_over_ranks(
      std::array{local_dot(x.j, mass, x.H), local_dot(x.H, mass, x.H)}, complex.communicator());
    const double scale = H_H > 0 && !stage.is_local ? 1 / H_H : 0;
    const double along_H = forms->subtract(x.u, x.H, x.j, scale * j_H, loads.momentum, loads.ohm);
    for_each_entry(
      loads.ohm,
      [factor = scale * along_H, load = loads.ohm.begin(), mass = mass.begin(), H = x.H.begin()](
        const std::size_t i) { load[i] += factor * mass[i] * H[i]; });
    if (!damps_the_flow)
      loads.momentum = 0;
  }

  bool is_electromotive() const override { return true; }

  ImplicitPart implicit_part() const override { return {0, 0, nullptr, forms.get()}; }

  Balance balance_rates(const Stage &, const StageFields &, Balance work) const override
  {
    // Its work on the helicity is left out, so that the defect checks that there is none.
    return {work.energy, 0, work.cross_helicity, {{column, -work.energy}}};
  }

  std::vector<std::string> budget_columns() const override { return {column}; }

private:
  const std::unique_ptr<GridScaleForms> forms;
  const bool damps_the_flow;
};

struct DampingPlugin : TermPlugin
{
  double gamma = 0;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Discretization");
    table.add("Damping",
              gamma,
              Interval::between(0, 100),
              "Removes energy at the grid scale, and keeps the magnetic helicity and div B. 0.3 "
              "suits most runs that need it.");
  }

  std::unique_ptr<Term>
  make(const Parameters &parameters, const Case &, LinearSolvers &solvers) const override
  {
    // A given flow feels no force, and carries no Alfven waves.
    const double coupling =
      parameters.flow() == Flow::given ? 0 : parameters.physics.coupling_number;
    return gamma > 0 ? std::make_unique<Damping>(solvers, gamma, coupling) : nullptr;
  }

  bool is_uniform() const override { return true; }
  bool can_drive() const override { return false; }
  bool acts_on_the_field() const override { return true; }
};

const Registration<DampingPlugin> registration("damping");
} // namespace
} // namespace helicity_mhd
