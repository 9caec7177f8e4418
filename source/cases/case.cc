#include <helicity_mhd/cases/case.h>
#include <helicity_mhd/parameters/cross_checks.h>

namespace helicity_mhd
{
void CasePlugin::require_unit_box(const Parameters &parameters, Objections &conflicts) const
{
  if (parameters.verification.manufactured_solution != name)
    return;
  const auto require = [&](const bool holds, const char *parameter) {
    conflicts.add_if(
      !holds, {chosen_by(), parameter}, "a manufactured solution needs the unit box with walls");
  };
  const Parameters::Mesh &mesh = parameters.mesh;
  require(mesh.geometry == Parameters::Mesh::Geometry::box, "Mesh/Geometry");
  require(mesh.lower_corner == Point{{0, 0, 0}}, "Mesh/Lower corner");
  require(mesh.upper_corner == Point{{1, 1, 1}}, "Mesh/Upper corner");
  require(mesh.periodic == std::array<bool, 3>{}, "Mesh/Periodic directions");
}

void evaluate(const Case::VectorFunction &function,
              const std::vector<Point> &points,
              const double time,
              std::vector<Point> &values)
{
  values.resize(points.size());
  if (const auto *batched = function.target<BatchedFunction>())
    return batched->at_points(points.size(), points.data(), time, values.data());
  for (std::size_t q = 0; q < points.size(); ++q)
    values[q] = function(points[q], time);
}

Case make_case(const Parameters &parameters, const double length)
{
  const std::string &name = parameters.verification.manufactured_solution;
  return name == "none" ? formula_case(parameters, length)
                        : parameters.plugin<CasePlugin>(name).make(parameters);
}
} // namespace helicity_mhd
