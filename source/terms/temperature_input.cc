// The parameters of the temperature, and what it does not go with.
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/mesh/walls.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/terms/temperature.h>

namespace helicity_mhd
{
namespace
{
/// Of the potential's range. The Gmsh reader lets periodic images differ by as much.
constexpr double least_jump = 1e-6;

/// Compares the potential on both sides of each periodic face of the coarse mesh.
void require_periodic(const Formula &potential, const Shape &shape)
{
  using namespace coordinates;
  const kernels::Rule rule = kernels::gauss(3);
  double jump = 0, least = Parameters::infinity, greatest = -least, size = 0;
  for (const PeriodicPair &pair : shape.coarse.periodic_pairs)
    for (int q = 0; q < rule.size * rule.size; ++q)
    {
      const double a = rule.points[q % rule.size], b = rule.points[q / rule.size];
      const auto corner = [&](const unsigned int i) {
        return shape.coarse.vertices[pair.original[i]];
      };
      const Point x =
        (1 - b) * ((1 - a) * corner(0) + a * corner(1)) + b * ((1 - a) * corner(3) + a * corner(2));
      const auto at = [&](const double share) {
        return potential.value(shape.map(x + share * pair.translation));
      };
      const double here = at(0), there = at(1),
                   between = shape.is_faceted ? here : at(rule.points[q % rule.size]);
      jump = std::max(jump, std::abs(there - here));
      least = std::min({least, here, there, between});
      greatest = std::max({greatest, here, there, between});
      size = std::max(size, std::abs(here));
    }
  if (jump > 0 && jump > least_jump * (greatest - least + least_jump * size))
    throw InputError("it differs between two periodic sides, so there is no potential energy. "
                     "Gravity needs walls across its direction");
}

struct TemperaturePlugin : TermPlugin
{
  TemperatureParameters given;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Temperature");
    table
      .add_formula(
        "Initial value",
        given.initial_value,
        1,
        "In x, y and z. A run has a temperature T once any entry of this subsection is set.")
      .evaluate(FormulaUse::at_the_start);
    table.add_formula(
      "Buoyancy potential",
      given.potential,
      1,
      "In x, y and z. The force is T times its gradient, so g z is uniform gravity.");
    table.add(
      "Diffusivity", given.diffusivity, Interval::non_negative(), "The thermal diffusivity.");
    table.add_formula("Source", given.source, 1, "The heating in the volume, in x, y, z and t.");
    table.add_names("Fixed walls", given.fixed_walls, "The walls that are held at Wall value.");
    table.add_formula("Wall value", given.wall_value, 1, "Of the fixed walls, in x, y, z and t.")
      .evaluate(FormulaUse::on_walls);
    table
      .add_formula(
        "Wall flux",
        given.wall_flux,
        1,
        "The heat that enters through the other walls, per area and time, in x, y, z and t.")
      .evaluate(FormulaUse::on_walls);
  }

  /// The first parameter that differs from its default, or nothing.
  std::string first_given() const
  {
    for (const auto &[is_given, parameter] :
         {std::pair(!given.initial_value.is_zero(), "Initial value"),
          {!given.potential.is_zero(), "Buoyancy potential"},
          {given.diffusivity > 0, "Diffusivity"},
          {!given.source.is_zero(), "Source"},
          {!given.fixed_walls.empty(), "Fixed walls"},
          {!given.wall_value.is_zero(), "Wall value"},
          {!given.wall_flux.is_zero(), "Wall flux"}})
      if (is_given)
        return std::string("Temperature/") + parameter;
    return "";
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    const std::string own = first_given(), diffusivity = "Temperature/Diffusivity";
    conflicts.add_if(own.empty() && !parameters.verification.exact_temperature.empty(),
                     {"Verification/Exact temperature"},
                     "this run has no temperature");
    if (own.empty())
      return;
    conflicts.add_if(parameters.flow() != Flow::solved,
                     {own, "Physics/Model"},
                     "a temperature needs a model that solves for the flow: mhd or steady");
    conflicts.add_if(parameters.discretization.scheme !=
                       Parameters::Discretization::Scheme::conservative,
                     {own, "Discretization/Scheme"},
                     "only the conservative scheme has a temperature");
    conflicts.add_if(
      parameters.verification.manufactured_solution != "none",
      {own, "Verification/Manufactured solution"},
      "the built-in solutions have no temperature. Give Verification/Exact temperature");
    conflicts.add_if(given.potential.depends_on_time(),
                     {"Temperature/Buoyancy potential"},
                     "this may not contain t, or the potential energy would have no law");
    if (given.diffusivity > 0)
      return;
    const char *cause = "heat crosses a wall only by diffusion, so the diffusivity must be above 0";
    conflicts.add_if(!given.fixed_walls.empty(), {"Temperature/Fixed walls", diffusivity}, cause);
    conflicts.add_if(!given.wall_flux.is_zero(), {"Temperature/Wall flux", diffusivity}, cause);
    conflicts.add_if(parameters.is_steady(),
                     {"Physics/Model", diffusivity},
                     "without thermal diffusion a steady state is not unique");
  }

  void find_unused(const Parameters &, Objections &unused) const override
  {
    unused.add_if(given.fixed_walls.empty(),
                  {"Temperature/Wall value"},
                  "Temperature/Fixed walls names no wall");
    unused.add_if(given.fixed_walls == std::vector<std::string>{"all"},
                  {"Temperature/Wall flux"},
                  "all walls are fixed");
  }

  std::unique_ptr<Term>
  make(const Parameters &, const Case &, LinearSolvers &solvers) const override
  {
    if (first_given().empty())
      return nullptr;
    const Shape &shape = solvers.complex.mesh.shape();
    if (const BoundarySet open = without(shape.all_boundaries(), solvers.complex.free_boundaries);
        !open.empty())
      throw InputError("Temperature: " + text::quote(name_of(*open.begin(), shape)) +
                       " is an open wall, through which fluid of no known temperature would enter. "
                       "Name it in Walls/Slip or Walls/No-slip.");
    with_origin("Temperature/Buoyancy potential",
                [&] { require_periodic(given.potential, shape); });
    return make_temperature(solvers, given, with_origin("Temperature/Fixed walls", [&] {
                              return boundaries_in(given.fixed_walls, shape);
                            }));
  }

  bool is_uniform() const override { return true; }
};

const Registration<TemperaturePlugin> registration("temperature");
} // namespace
} // namespace helicity_mhd
