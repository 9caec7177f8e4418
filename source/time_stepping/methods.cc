#include <helicity_mhd/time_stepping/methods.h>

namespace helicity_mhd
{
namespace
{
/// The Gauss methods keep all quadratic invariants. One stage is the midpoint rule, and two are of
/// fourth order.
struct Gauss : RungeKuttaMethod
{
  explicit Gauss(const unsigned int n_stages)
  {
    order = 2 * n_stages;
    error_constant = n_stages == 1 ? 1. / 12 : 1. / 720;
    const double offset = std::sqrt(3.) / 6;
    a = n_stages == 1 ? decltype(a){{0.5}}
                      : decltype(a){{0.25, 0.25 - offset}, {0.25 + offset, 0.25}};
    unit_rates = n_stages == 1 ? std::vector{2.} : std::vector{12 * offset, -12 * offset};
  }
};

struct BackwardEuler : RungeKuttaMethod
{
  BackwardEuler()
  {
    a = {{1}};
    order = 1;
    unit_rates = {1};
    error_constant = 0.5;
  }

  /// The rates at the end of a step overstate an invariant's change by its quadratic part in the
  /// step's increment.
  Balance own_change(Scheme &scheme, const std::vector<Stage> &stages) const override
  {
    const Stage &stage = stages[0];
    BlockVector increment = zero_like(stage.values);
    Balance change;
    for (const double sign : {0., 1., -1.})
    {
      for (unsigned int b = 0; b < increment.n_blocks(); ++b)
        combine(increment.block(b), sign * stage.step_size, stage.unknowns.block(b), 0);
      change.add(sign == 0 ? 1 : -0.5, scheme.invariants(increment).balance());
    }
    const std::vector<std::string> names = budget_columns();
    change.columns = {{names[0], -change.energy},
                      {names[1], -change.magnetic_helicity},
                      {names[2], -change.cross_helicity}};
    return change;
  }

  std::vector<std::string> budget_columns() const override
  {
    return {"integrator_energy", "integrator_helicity", "integrator_cross_helicity"};
  }
};
} // namespace

std::unique_ptr<RungeKuttaMethod> make_method(const Parameters::TimeStepping &parameters)
{
  using Choice = Parameters::TimeStepping::Integrator;
  if (parameters.integrator == Choice::backward_euler)
    return std::make_unique<BackwardEuler>();
  return std::make_unique<Gauss>(parameters.integrator == Choice::gauss4 ? 2 : 1);
}
} // namespace helicity_mhd
