// The space between two cylinders round the z axis, from z = 0 to 1.
#include <helicity_mhd/mesh/flat_mesh.h>

namespace helicity_mhd
{
namespace
{
struct Annulus : ShapePlugin
{
  double hole = 0.5;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.add("Hole", hole, Interval::between(0.01, 0.99), "The ring's inner radius over Radius.")
      .fix_on_resume();
  }

  Shape make(const Parameters::Mesh &parameters, const TextReader &) const override
  {
    constexpr unsigned int n_sectors = 8;
    Shape shape = lattice({{1, n_sectors, 1}});
    join_ends(shape, 1, n_sectors);
    shape.curved = {add_boundary(shape, "inner", [](const Point &x) { return x[0] == 0; }),
                    add_boundary(shape, "outer", [](const Point &x) { return x[0] == 1; })};
    add_ends(shape, 2, 1, false);
    shape.map = [hole = hole, radius = parameters.radius](const Point &flat) {
      const double r = radius * (hole + (1 - hole) * flat[0]),
                   angle = 2 * M_PI * flat[1] / n_sectors;
      return Point{{r * std::cos(angle), r * std::sin(angle), flat[2]}};
    };
    return shape;
  }
};

const Registration<Annulus> registration("ring");
} // namespace
} // namespace helicity_mhd
