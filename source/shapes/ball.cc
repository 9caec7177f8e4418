// A ball round the origin: a cube, and layers of six cells round it.
#include <helicity_mhd/mesh/flat_mesh.h>
#include <helicity_mhd/shapes/hollow.h>

namespace helicity_mhd
{
namespace
{
bool has_layers(const Parameters &parameters)
{
  using Geometry = Parameters::Mesh::Geometry;
  return parameters.mesh.geometry != Geometry::box && parameters.mesh.geometry != Geometry::file;
}

struct Ball : ShapePlugin
{
  void declare_parameters(ParameterTable &table, Parameters &parameters) override
  {
    table
      .add("Radius",
           parameters.mesh.radius,
           Interval::positive(),
           "The radius of the ball or cylinder, or the minor radius of the torus.")
      .fix_on_resume();
    table
      .add("Radial cells",
           parameters.mesh.radial_cells,
           1,
           1000,
           "The layers of cells round the core of the ball, cylinder or torus, or between the "
           "walls of a shell or annulus, before Refinements.")
      .fix_on_resume();
    table
      .add("Radial grading",
           parameters.mesh.radial_grading,
           Interval::between(1, steepest_grading),
           "The width of the widest of those layers over that of one at a wall.")
      .fix_on_resume();
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    ShapePlugin::find_conflicts(parameters, conflicts);
    conflicts.add_if(parameters.mesh.radial_grading != 1 && parameters.mesh.radial_cells < 2,
                     {"Mesh/Radial grading", "Mesh/Radial cells"},
                     "grading needs at least 2 radial cells");
    // A hanging node lies on its coarse neighbour's face, which may miss the true one by a layer.
    conflicts.add_if(has_layers(parameters) && parameters.mesh.inner_radius == 0 &&
                       parameters.mesh.radial_cells > 1 &&
                       parameters.mesh.adaptivity.steps_between_adaptations > 0,
                     {"Mesh/Radial cells", "Mesh/Adaptivity/Steps between adaptations"},
                     "refining single cells could turn the thin, curved layers inside out");
  }

  void find_unused(const Parameters &parameters, Objections &unused) const override
  {
    unused.add_if(!has_layers(parameters),
                  {"Mesh/Radius", "Mesh/Radial cells", "Mesh/Radial grading"},
                  "Mesh/Geometry is not ball, cylinder or torus");
  }

  Shape make(const Parameters::Mesh &parameters, const TextReader &) const override
  {
    if (parameters.inner_radius > 0)
      return make_shell(parameters);
    Shape shape = nested_cubes(parameters.radial_cells, true);
    add_round_wall(shape, "surface");
    shape.spheres[0] = {parameters.radius, false};
    shape.may_have_handles = false;

    shape.map = [radius = parameters.radius, ends = radial_ends(parameters)](const Point &flat) {
      const Point x = round_off(flat, 3, ends);
      return Point{{radius * x[0], radius * x[1], radius * x[2]}};
    };
    return shape;
  }
};

const Registration<Ball> registration("ball", -4);
} // namespace
} // namespace helicity_mhd
