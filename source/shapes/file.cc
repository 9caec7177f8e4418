// The mesh in a Gmsh file.
#include <helicity_mhd/mesh/flat_mesh.h>
#include <helicity_mhd/parameters/path_text.h>

namespace helicity_mhd
{
namespace
{
struct File : ShapePlugin
{
  void declare_parameters(ParameterTable &table, Parameters &parameters) override
  {
    Parameters::Mesh &mesh = parameters.mesh;
    // The file may move before a resume; its content is checked instead.
    table.add_text(
      {"File",
       "",
       "a path",
       "The Gmsh mesh for Geometry = file, relative to the parameter file that names it."},
      [](const Setting &setting) {
        const std::filesystem::path path = unquote_path(setting.text);
        return path.empty() ? ""
                            : quote_path(from_any_directory(setting.directory / path).string());
      },
      [&mesh](const std::string &value, const std::string &) { mesh.file = unquote_path(value); });
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    ShapePlugin::find_conflicts(parameters, conflicts);
    conflicts.add_if(is_chosen(parameters) && parameters.mesh.file.empty(),
                     {"Mesh/Geometry", "Mesh/File"},
                     "Mesh/File must name the mesh file");
  }

  void find_unused(const Parameters &parameters, Objections &unused) const override
  {
    unused.add_if(!is_chosen(parameters), {"Mesh/File"}, "Mesh/Geometry is not file");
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
