// A random velocity and a random magnetic field to start from. Each is scaled after its projection,
// so that it has on this mesh the energy asked for.
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/schemes/initial_part.h>
#include <helicity_mhd/schemes/loads.h>

namespace helicity_mhd
{
namespace
{
template <Form form>
struct RandomStart : InitialPartPlugin
{
  using Role = NamedField::Role;
  static constexpr bool is_flow = form == Form::edge;

  double energy = 0;
  RandomSpectrum spectrum{is_flow ? "Initial conditions/Random velocity"
                                  : "Initial conditions/Random magnetic field"};

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section(spectrum.section);
    table.add("Energy",
              energy,
              Interval::non_negative(),
              "Of a random part that is added, as diagnostics.csv counts it. The box must be "
              "periodic.");
    spectrum.declare_parameters(table);
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    if (energy > 0)
      spectrum.find_conflicts(parameters, "Energy", conflicts);
  }

  void find_unused(const Parameters &, Objections &unused) const override
  {
    unused.add_if(energy == 0, spectrum.parameter_names(), "its Energy is 0");
  }

  bool varies_along(const Parameters &parameters, const unsigned int direction) const override
  {
    return energy > 0 && RandomSpectrum::varies_along(parameters, direction);
  }

  void add_to(const Parameters &parameters, Scheme &scheme, BlockVector &state) const override
  {
    if (energy == 0 || (is_flow && parameters.flow() == Flow::none))
      return;
    const Vector load = fourier_load(scheme.complex, form, spectrum.make(parameters));
    Vector part = scheme.complex.edges.make_vector(), weighted = zero_like(part);
    if (is_flow)
      scheme.solvers.remove_gradient(part = scheme.solvers.project(load));
    else
    {
      scheme.projection.project(load, part);
      scheme.solvers.release_curl_curl();
    }
    scheme.field_list().with(is_flow ? Role::flow : Role::magnetic).at(0).metric(weighted, part);
    combine(is_flow ? velocity_of(state) : magnetic_part_of(state),
            std::sqrt(2 * energy / dot(weighted, part)),
            part);
  }
};

const Registration<RandomStart<Form::edge>> of_flow("random flow");
const Registration<RandomStart<Form::face>> of_field("random magnetic field");
} // namespace
} // namespace helicity_mhd
