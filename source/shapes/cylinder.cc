// A cylinder along z, centred at the origin.
#include <helicity_mhd/mesh/flat_mesh.h>
#include <helicity_mhd/shapes/hollow.h>

namespace helicity_mhd
{
namespace
{
struct Cylinder : ShapePlugin
{
  void declare_parameters(ParameterTable &table, Parameters &parameters) override
  {
    own_parameters = {"Mesh/Length"};
    Parameters::Mesh &mesh = parameters.mesh;
    table.add("Length", mesh.length, Interval::positive(), "The length of the cylinder, along z.")
      .fix_on_resume();
  }

  std::string objection_to_period(const unsigned int d) const override
  {
    return d == 2 ? "" : ShapePlugin::objection_to_period(d);
  }

  /// They are about as long as wide.
  static double count_layers(const Parameters::Mesh &parameters)
  {
    return std::max(1.,
                    std::round(parameters.length / (parameters.radius - parameters.inner_radius)));
  }

  double count_cells(const Parameters::Mesh &parameters, const TextReader &) const override
  {
    const unsigned int n = parameters.radial_cells;
    return (parameters.inner_radius > 0 ? sectors_of_annulus * n : 1 + 4 * n) *
           count_layers(parameters);
  }

  Shape make(const Parameters::Mesh &parameters, const TextReader &) const override
  {
    const auto n_layers = static_cast<unsigned int>(count_layers(parameters));
    if (parameters.inner_radius > 0)
      return make_annulus(parameters, n_layers);
    Shape shape = tube(n_layers, parameters.radial_cells);
    shape.may_have_handles = false;
    add_round_wall(shape, "side");
    add_ends(shape, 2, n_layers, parameters.periodic[2]);
    shape.map = [n_layers,
                 r = parameters.radius,
                 length = parameters.length,
                 ends = radial_ends(parameters)](const Point &flat) {
      const Point x = round_off(flat, 2, ends);
      return Point{{r * x[0], r * x[1], length * (flat[2] / n_layers - 0.5)}};
    };
    return shape;
  }
};

const Registration<Cylinder> registration("cylinder", -3);
} // namespace
} // namespace helicity_mhd
