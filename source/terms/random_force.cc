// du/dt = ... + f, which turns from one random field f_n to the next in each correlation time T:
//
//   f = Amplitude (cos(a) f_n + sin(a) f_(n+1))
//   a = pi / 2 (3 s^2 - 2 s^3)        n + s = t / T
//
// So it is a smooth function of time, whatever the steps. Its work is (f, u) on the energy and
// (f, H) on the cross helicity.
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
namespace
{
constexpr char load_name[] = "random force", column[] = "injected_energy";

struct Stirring
{
  double amplitude = 0, correlation_time = 1;
  RandomSpectrum spectrum{"Physics/Random force"};
};

class RandomForce : public Term
{
public:
  RandomForce(LinearSolvers &solvers, const Parameters &parameters, const Stirring &stirring)
    : Term(solvers)
    , parameters(parameters)
    , stirring(stirring)
  {}

  void prepare(Stage &stage) override
  {
    const double turns = stage.time / stirring.correlation_time, s = turns - std::floor(turns);
    const double angle = M_PI / 2 * s * s * (3 - 2 * s);
    const auto n = static_cast<std::uint64_t>(turns);
    draws.erase(draws.begin(), draws.lower_bound(n));

    Vector &load = stage.loads[load_name] = complex.edges.make_vector();
    combine(load, stirring.amplitude * std::cos(angle), draw(n));
    combine(load, stirring.amplitude * std::sin(angle), draw(n + 1));
    stage.squared_impulse +=
      std::pow(stage.step_size * stirring.amplitude, 2) * complex.geometry.total_volume();
  }

  void add_loads(const Stage &stage, const StageFields &, const Loads &loads) const override
  {
    combine(loads.momentum, 1, stage.loads.at(load_name));
  }

  Balance balance_rates(const Stage &, const StageFields &, Balance work) const override
  {
    work.columns[column] = work.energy;
    return work;
  }

  std::vector<std::string> budget_columns() const override { return {column}; }

private:
  const Vector &draw(const std::uint64_t n)
  {
    Vector &load = draws[n];
    if (load.size() == 0)
      load = fourier_load(complex, Form::edge, stirring.spectrum.make(parameters, n));
    return load;
  }

  const Parameters &parameters;
  const Stirring &stirring;
  std::map<std::uint64_t, Vector> draws;
};

struct RandomForcePlugin : TermPlugin
{
  Stirring stirring;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section(stirring.spectrum.section);
    table.add("Amplitude",
              stirring.amplitude,
              Interval::non_negative(),
              "The root mean square of a solenoidal force. The box must be periodic.");
    table.add("Correlation time",
              stirring.correlation_time,
              Interval::positive(),
              "The time in which it turns into a new random field.");
    stirring.spectrum.declare_parameters(table);
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    if (stirring.amplitude == 0)
      return;
    stirring.spectrum.find_conflicts(parameters, "Amplitude", conflicts);
    conflicts.add_if(stirring.correlation_time < parameters.time_stepping.step_size,
                     {stirring.spectrum.section + "/Correlation time", "Time stepping/Step size"},
                     "the steps cannot follow a force that changes faster than they do");
  }

  void find_unused(const Parameters &, Objections &unused) const override
  {
    std::vector<std::string> names = stirring.spectrum.parameter_names();
    names.push_back(stirring.spectrum.section + "/Correlation time");
    unused.add_if(stirring.amplitude == 0, names, "its Amplitude is 0");
  }

  bool varies_along(const Parameters &parameters, const unsigned int direction) const override
  {
    return stirring.amplitude > 0 && RandomSpectrum::varies_along(parameters, direction);
  }

  bool varies_in_time() const override { return stirring.amplitude > 0; }

  std::unique_ptr<Term>
  make(const Parameters &parameters, const Case &, LinearSolvers &solvers) const override
  {
    return stirring.amplitude > 0 ? std::make_unique<RandomForce>(solvers, parameters, stirring)
                                  : nullptr;
  }

  bool is_uniform() const override { return true; }
};

const Registration<RandomForcePlugin> registration("random force");
} // namespace
} // namespace helicity_mhd
