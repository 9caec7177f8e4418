// A torus round the z axis: a periodic cylinder, bent.
#include <helicity_mhd/mesh/flat_mesh.h>

namespace helicity_mhd
{
namespace
{
struct Torus : ShapePlugin
{
  void declare_parameters(ParameterTable &table, Parameters &parameters) override
  {
    own_parameters = {"Mesh/Major radius"};
    table
      .add("Major radius",
           parameters.mesh.major_radius,
           Interval::positive(),
           "The distance from the z axis to the centre line of the torus. It exceeds Radius.")
      .fix_on_resume();
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    ShapePlugin::find_conflicts(parameters, conflicts);
    conflicts.add_if(is_chosen(parameters) &&
                       parameters.mesh.major_radius <= parameters.mesh.radius,
                     {"Mesh/Major radius", "Mesh/Radius"},
                     "a torus needs Major radius above Radius");
  }

  /// They are about as long as wide.
  static double count_layers(const Parameters::Mesh &parameters)
  {
    return 4 * std::ceil(parameters.major_radius / parameters.radius);
  }

  double count_cells(const Parameters::Mesh &parameters, const TextReader &) const override
  {
    return (1 + 4 * parameters.radial_cells) * count_layers(parameters);
  }

  Shape make(const Parameters::Mesh &parameters, const TextReader &) const override
  {
    const auto n_layers = static_cast<unsigned int>(count_layers(parameters));
    Shape shape = tube(n_layers, parameters.radial_cells);
    shape.may_have_handles = false;
    join_ends(shape, 2, n_layers);
    add_round_wall(shape, "surface");
    shape.map = [n_layers,
                 r = parameters.radius,
                 major = parameters.major_radius,
                 ends = radial_ends(parameters)](const Point &flat) {
      const Point x = round_off(flat, 2, ends);
      const double distance = major + r * x[0], angle = 2 * M_PI * (flat[2] / n_layers);
      return Point{{distance * std::cos(angle), distance * std::sin(angle), -r * x[1]}};
    };
    return shape;
  }
};

const Registration<Torus> registration("torus", -2);
} // namespace
} // namespace helicity_mhd
