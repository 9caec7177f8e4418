#include <helicity_mhd/mesh/shape.h>
#include <helicity_mhd/parameters/cross_checks.h>

#include <cmath>

namespace helicity_mhd
{
namespace
{
const ShapePlugin &chosen_shape(const Parameters &parameters)
{
  if (parameters.plugins_of_kind<ShapePlugin>()
        .at(static_cast<std::size_t>(Parameters::Mesh::Geometry::file))
        ->name != "file")
    throw std::logic_error("A shape of a plug-in must not have a negative rank.");
  const auto place = static_cast<std::size_t>(parameters.mesh.geometry);
  return *parameters.plugins_of_kind<ShapePlugin>().at(place);
}
} // namespace

double ShapePlugin::count_cells(const Parameters::Mesh &parameters, const TextReader &read) const
{
  const Shape shape = make(parameters, read);
  return std::pow(8., shape.starting_level) * static_cast<double>(shape.coarse.cells.size());
}

bool ShapePlugin::is_chosen(const Parameters &parameters) const
{
  return &chosen_shape(parameters) == this;
}

void ShapePlugin::find_conflicts(const Parameters &parameters, Objections &conflicts) const
{
  for (unsigned int d = 0; d < 3 && is_chosen(parameters); ++d)
    conflicts.add_if(parameters.mesh.periodic[d] && !objection_to_period(d).empty(),
                     {"Mesh/Periodic directions", chosen_by()},
                     objection_to_period(d));
}

void ShapePlugin::find_unused(const Parameters &parameters, Objections &unused) const
{
  unused.add_if(!is_chosen(parameters), own_parameters, "Mesh/Geometry is not " + name);
}

Shape make_shape(const Parameters &parameters, const TextReader &read)
{
  Shape shape = chosen_shape(parameters).make(parameters.mesh, read);
  shape.starting_level += parameters.mesh.refinements;
  return shape;
}

double count_starting_cells(const Parameters &parameters, const TextReader &read)
{
  return std::pow(8., parameters.mesh.refinements) *
         chosen_shape(parameters).count_cells(parameters.mesh, read);
}
} // namespace helicity_mhd
