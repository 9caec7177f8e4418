#include <helicity_mhd/parameters/cross_checks.h>

#include <cmath>

namespace helicity_mhd
{
namespace
{
using Geometry = Parameters::Mesh::Geometry;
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

void check_mesh(const Parameters::Mesh &mesh, Objections &conflicts)
{
  const bool box = mesh.geometry == Geometry::box;
  for (unsigned int d = 0; d < 3; ++d)
  {
    const double side = mesh.upper_corner[d] - mesh.lower_corner[d];
    conflicts.add_if(box && !(side > 0 && std::isfinite(side)),
                     {"Mesh/Upper corner", "Mesh/Lower corner"},
                     std::string("Upper corner must lie a finite way above Lower corner in ") +
                       "xyz"[d]);
    conflicts.add_if(!(mesh.grading[d] >= 1e-4 && mesh.grading[d] <= 1e4),
                     {"Mesh/Grading"},
                     "each ratio must lie between 1e-4 and 1e4");
    conflicts.add_if(
      mesh.grading[d] != 1 && !box, {"Mesh/Grading", "Mesh/Geometry"}, "only a box can be graded");
    conflicts.add_if(mesh.grading[d] != 1 && mesh.cells[d] < 3,
                     {"Mesh/Grading", "Mesh/Cells"},
                     std::string("grading needs at least 3 cells along ") + "xyz"[d]);
    conflicts.add_if(mesh.periodic[d] && !box && !(mesh.geometry == Geometry::cylinder && d == 2),
                     {"Mesh/Periodic directions", "Mesh/Geometry"},
                     mesh.geometry == Geometry::file
                       ? "a mesh file names its own periodic sides; in Gmsh, use Periodic Surface"
                       : "only a box, or a cylinder along z, can be periodic");
  }
  conflicts.add_if(
    mesh.warp != 0 && !box, {"Mesh/Warp", "Mesh/Geometry"}, "only a box can be warped");
  conflicts.add_if(mesh.geometry == Geometry::torus && mesh.major_radius <= mesh.radius,
                   {"Mesh/Major radius", "Mesh/Radius"},
                   "a torus needs Major radius above Radius");
  conflicts.add_if(mesh.geometry == Geometry::file && mesh.file.empty(),
                   {"Mesh/Geometry", "Mesh/File"},
                   "Mesh/File must name the mesh file");
  conflicts.add_if(mesh.adaptivity.refine_fraction + mesh.adaptivity.coarsen_fraction > 1,
                   {"Mesh/Adaptivity/Refine fraction", "Mesh/Adaptivity/Coarsen fraction"},
                   "the two fractions add up to more than 1");
}

void check_verification(const Parameters &parameters, const bool resume, Objections &conflicts)
{
  const Parameters::Verification &verification = parameters.verification;
  const std::pair<std::string, bool> exact_fields[] = {
    {"Verification/Exact velocity", !verification.exact_velocity.empty()},
    {"Verification/Exact magnetic field", !verification.exact_magnetic_field.empty()},
    {"Verification/Exact total pressure", !verification.exact_total_pressure.empty()}};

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
  check_mesh(parameters.mesh, conflicts);
  for (const auto &plugin : parameters.plugins)
    plugin->find_conflicts(parameters, conflicts);
  check_verification(parameters, resume, conflicts);
  return conflicts.list;
}

std::vector<Objection> find_unused(const Parameters &parameters)
{
  const Geometry geometry = parameters.mesh.geometry;
  const bool by_formula =
    parameters.mesh.adaptivity.indicator == Parameters::Adaptivity::Indicator::formula;

  Objections unused;
  unused.add_if(geometry != Geometry::box,
                {"Mesh/Lower corner", "Mesh/Upper corner", "Mesh/Cells"},
                "Mesh/Geometry is not box");
  unused.add_if(geometry == Geometry::box || geometry == Geometry::file,
                {"Mesh/Radius"},
                "Mesh/Geometry is not ball, cylinder or torus");
  unused.add_if(geometry != Geometry::cylinder, {"Mesh/Length"}, "Mesh/Geometry is not cylinder");
  unused.add_if(geometry != Geometry::torus, {"Mesh/Major radius"}, "Mesh/Geometry is not torus");
  unused.add_if(geometry != Geometry::file, {"Mesh/File"}, "Mesh/Geometry is not file");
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
  unused.add_if(parameters.walls.pseudo_vacuum.empty(),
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
