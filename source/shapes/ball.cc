// A ball round the origin: a cube, and six cells round it.
#include <helicity_mhd/mesh/flat_mesh.h>

namespace helicity_mhd
{
namespace
{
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
  }

  void find_unused(const Parameters &parameters, Objections &unused) const override
  {
    using Geometry = Parameters::Mesh::Geometry;
    const Geometry geometry = parameters.mesh.geometry;
    unused.add_if(geometry == Geometry::box || geometry == Geometry::file,
                  {"Mesh/Radius"},
                  "Mesh/Geometry is not ball, cylinder or torus");
  }

  Shape make(const Parameters::Mesh &parameters, const TextReader &) const override
  {
    Shape shape;
    for (const double size : {0.5, 1.})
      for (unsigned int v = 0; v < 8; ++v)
        shape.coarse.vertices.push_back(
          {{v & 1U ? size : -size, v & 2U ? size : -size, v & 4U ? size : -size}});

    shape.coarse.cells.push_back({{0, 1, 2, 3, 4, 5, 6, 7}});
    for (unsigned int d = 0; d < 3; ++d)
      for (unsigned int side = 0; side < 2; ++side)
      {
        const unsigned int a = (d + 2 - side) % 3, b = (d + 1 + side) % 3;
        auto &cell = shape.coarse.cells.emplace_back();
        for (unsigned int v = 0; v < 8; ++v)
          cell[v] = (side << d) + (v % 2 << a) + (v / 2 % 2 << b) + v / 4 * 8;
      }
    add_round_wall(shape, "surface");
    shape.may_have_handles = false;

    shape.map = [radius = parameters.radius](const Point &flat) {
      const Point x = round_off(flat, 3);
      return Point{{radius * x[0], radius * x[1], radius * x[2]}};
    };
    return shape;
  }
};

const Registration<Ball> registration("ball", -4);
} // namespace
} // namespace helicity_mhd
