#include <helicity_mhd/parameters/cross_checks.h>

#include <algorithm>
#include <cmath>

namespace helicity_mhd
{
namespace
{
using Scheme = Parameters::Discretization::Scheme;
using Study = Parameters::Verification::Study;

bool is_adaptive(const Parameters &parameters)
{
  return parameters.mesh.adaptivity.steps_between_adaptations > 0;
}

bool is_manufactured(const Parameters &parameters)
{
  return parameters.verification.manufactured_solution != "none";
}

void check_verification(const Parameters &parameters, const bool resume, Objections &conflicts)
{
  const Parameters::Verification &verification = parameters.verification;
  const std::pair<std::string, bool> exact_fields[] = {
    {"Verification/Exact velocity", !verification.exact_velocity.empty()},
    {"Verification/Exact magnetic field", !verification.exact_magnetic_field.empty()},
    {"Verification/Exact total pressure", !verification.exact_total_pressure.empty()},
    {"Verification/Exact temperature", !verification.exact_temperature.empty()}};

  const std::string solution = "Verification/Manufactured solution";
  bool has_solution = is_manufactured(parameters);
  for (const auto &[name, given] : exact_fields)
  {
    conflicts.add_if(given && is_manufactured(parameters),
                     {solution, name},
                     "give a manufactured solution or exact fields, not both");
    has_solution |= given;
  }

  const std::string study = "Verification/Study";
  const bool studied = verification.study != Study::none;
  conflicts.add_if(verification.study == Study::mesh && !has_solution,
                   {study, solution},
                   "a mesh study needs a manufactured solution or an exact field");
  conflicts.add_if(studied && is_adaptive(parameters),
                   {study, "Mesh/Adaptivity/Steps between adaptations"},
                   "a study does not go with adaptivity");
  conflicts.add_if(studied && parameters.time_stepping.steady_tolerance > 0 &&
                     verification.study != Study::mesh,
                   {study, "Time stepping/Steady tolerance"},
                   "only a mesh study can end at a steady state");
  if (verification.study == Study::minres)
    require_open_walls(
      parameters, study, "this study counts the iterations between open walls", conflicts);
  conflicts.add_if(studied && resume, {study}, "a study does not go with --resume");
}
} // namespace

void require_open_walls(const Parameters &parameters,
                        const std::string &name,
                        const std::string &cause,
                        Objections &conflicts)
{
  conflicts.add_if(!parameters.walls.slip.empty(), {name, "Walls/Slip"}, cause);
  conflicts.add_if(!parameters.walls.no_slip.empty(), {name, "Walls/No-slip"}, cause);
  conflicts.add_if(!parameters.walls.moving.empty(), {name, "Walls/Moving"}, cause);
}

std::vector<Objection> find_conflicts(const Parameters &parameters, const bool resume)
{
  Objections conflicts;
  const Parameters::Adaptivity &adaptivity = parameters.mesh.adaptivity;
  conflicts.add_if(adaptivity.refine_fraction + adaptivity.coarsen_fraction > 1,
                   {"Mesh/Adaptivity/Refine fraction", "Mesh/Adaptivity/Coarsen fraction"},
                   "the two fractions add up to more than 1");
  const auto &conductance = parameters.walls.conductance;
  conflicts.add_if(!std::isfinite(parameters.physics.magnetic_reynolds_number) &&
                     std::any_of(conductance.begin(),
                                 conductance.end(),
                                 [](const auto &wall) { return wall.second > 0; }),
                   {"Walls/Conductance", "Physics/Magnetic Reynolds number"},
                   "a wall's conductance is a ratio to the fluid's, so that must be finite");
  const bool has_vacuum = !parameters.walls.vacuum.empty();
  conflicts.add_if(has_vacuum && parameters.flow() == Flow::none,
                   {"Walls/Vacuum", "Physics/Model"},
                   "this model does not count the energy outside. Use Walls/Pseudo-vacuum");
  conflicts.add_if(has_vacuum && parameters.diagnostics.arnold_bound,
                   {"Walls/Vacuum", "Diagnostics/Arnold bound"},
                   "the bound holds only for a field that stays inside");
  for (const auto &plugin : parameters.plugins)
    plugin->find_conflicts(parameters, conflicts);
  check_verification(parameters, resume, conflicts);
  return conflicts.list;
}

std::vector<Objection> find_unused(const Parameters &parameters)
{
  const bool by_formula =
    parameters.mesh.adaptivity.indicator == Parameters::Adaptivity::Indicator::formula;

  Objections unused;
  unused.add_if(!is_adaptive(parameters),
                {"Mesh/Adaptivity/Extra levels",
                 "Mesh/Adaptivity/Indicator",
                 "Mesh/Adaptivity/Formula",
                 "Mesh/Adaptivity/Maximum cells"},
                "Steps between adaptations is 0");
  unused.add_if(parameters.discretization.scheme == Scheme::stokes_pair,
                {"Solver/Velocity-pressure solver"},
                "Discretization/Scheme is stokes pair");
  unused.add_if(parameters.walls.moving.empty(), {"Walls/Velocity"}, "Walls/Moving names no wall");
  unused.add_if(parameters.walls.pseudo_vacuum.empty() && parameters.walls.vacuum.empty(),
                {"Walls/Outside field"},
                "Walls/Pseudo-vacuum names no wall");
  unused.add_if(!by_formula, {"Mesh/Adaptivity/Formula"}, "Indicator is not formula");
  unused.add_if(is_manufactured(parameters),
                {"Physics/Body force",
                 "Walls/Velocity",
                 "Walls/Outside field",
                 "Initial conditions/Velocity",
                 "Initial conditions/Magnetic field",
                 "Initial conditions/Vector potential"},
                "the manufactured solution replaces it");
  unused.add_if(
    parameters.verification.study == Study::none, {"Verification/Levels"}, "Study is none");
  for (const auto &plugin : parameters.plugins)
    plugin->find_unused(parameters, unused);
  return unused.list;
}
} // namespace helicity_mhd
