// The mesh in a Gmsh file.
#include <helicity_mhd/mesh/flat_mesh.h>

namespace helicity_mhd
{
namespace
{
struct File : ShapePlugin
{
  void declare_parameters(ParameterTable &table, Parameters &parameters) override
  {
    own_parameters = {"Mesh/File"};
    // The file may move before a resume; its content is checked instead.
    table.add_path(
      "File",
      parameters.mesh.file,
      "The Gmsh mesh for Geometry = file, relative to the parameter file that names it.");
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    ShapePlugin::find_conflicts(parameters, conflicts);
    conflicts.add_if(is_chosen(parameters) && parameters.mesh.file.empty(),
                     {"Mesh/Geometry", "Mesh/File"},
                     "Mesh/File must name the mesh file");
  }

  std::string objection_to_period(unsigned int) const override
  {
    return "a mesh file names its own periodic sides; in Gmsh, use Periodic Surface";
  }

  Shape make(const Parameters::Mesh &parameters, const TextReader &read) const override
  {
    GmshMesh mesh = read_gmsh(parameters.file, read);
    Shape shape;
    shape.boundary_names = std::move(mesh.boundary_names);
    shape.preferred_names = std::move(mesh.preferred_names);
    shape.periodic_names = std::move(mesh.periodic_names);
    shape.notes = std::move(mesh.notes);
    shape.coarse = std::move(static_cast<CoarseMesh &>(mesh));
    shape.map = [](const Point &x) { return x; };
    shape.is_faceted = true;
    return shape;
  }
};

const Registration<File> registration("file", -1);
} // namespace
} // namespace helicity_mhd
