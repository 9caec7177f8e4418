#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/mesh/flat_mesh.h>
#include <helicity_mhd/shapes/hollow.h>

namespace helicity_mhd
{
namespace
{
using Geometry = Parameters::Mesh::Geometry;

/// A hanging node lies on its coarse neighbour's face. If that misses the true surface by more than
/// this share of a layer, the finer cells beside it may turn inside out.
constexpr double largest_sag = 0.35;

/// From the share of the way between the walls, in layers, to the radius.
std::function<double(double)> radii(const Parameters::Mesh &parameters)
{
  return
    [inner = parameters.inner_radius,
     outer = parameters.radius,
     ends = graded_ends(parameters.radial_cells, parameters.radial_grading)](const double share) {
      const double blend = graded(ends, share);
      return (1 - blend) * inner + blend * outer;
    };
}

/// That share, on the starting mesh. Each further level has less.
double sag(const Parameters &parameters)
{
  const Parameters::Mesh &mesh = parameters.mesh;
  const double p = parameters.discretization.degree, split = std::exp2(mesh.refinements);
  // Half the angle across a cell, and the error of interpolating a circle over it.
  const double angle =
                 (mesh.geometry == Geometry::ball ? M_PI_4 * M_SQRT2 : M_PI / sectors_of_annulus) /
                 split,
               error = std::pow(angle, p + 1) / std::tgamma(p + 2) * std::exp2(1 - p);
  return error * mesh.radius * split / (radii(mesh)(1. / mesh.radial_cells) - mesh.inner_radius);
}

struct Hollow : Plugin
{
  void declare_parameters(ParameterTable &table, Parameters &parameters) override
  {
    table.begin_section("Mesh");
    table
      .add("Inner radius",
           parameters.mesh.inner_radius,
           Interval::non_negative(),
           "Above 0, the ball is a shell and the cylinder an annulus, with the boundary `inner`.")
      .fix_on_resume();
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    const Parameters::Mesh &mesh = parameters.mesh;
    if (mesh.inner_radius == 0)
      return;
    const std::string own = "Mesh/Inner radius";
    const bool has_room = mesh.inner_radius <= (1 - 1 / steepest_grading) * mesh.radius,
               can_grade = mesh.radial_grading == 1 || mesh.radial_cells > 2;
    conflicts.add_if(mesh.geometry != Geometry::ball && mesh.geometry != Geometry::cylinder,
                     {own, "Mesh/Geometry"},
                     "only a ball or a cylinder can be hollow");
    conflicts.add_if(
      !has_room, {own, "Mesh/Radius"}, "the inner radius must be below 0.9999 of Radius");
    conflicts.add_if(!can_grade,
                     {"Mesh/Radial grading", "Mesh/Radial cells"},
                     "grading towards two walls needs at least 3 radial cells");
    conflicts.add_if(has_room && can_grade && mesh.adaptivity.steps_between_adaptations > 0 &&
                       sag(parameters) > largest_sag,
                     {own, "Mesh/Adaptivity/Steps between adaptations"},
                     "refining single cells could turn the thin, curved layers inside out. Raise "
                     "Mesh/Refinements or Discretization/Degree");
  }
};

const Registration<Hollow> registration("hollow shapes", 0);
} // namespace

Shape make_shell(const Parameters::Mesh &parameters)
{
  Shape shape = nested_cubes(parameters.radial_cells, false);
  add_round_wall(shape, "surface");
  const double core = flat_radius(0, 1);
  const unsigned int inner =
    add_boundary(shape, "inner", [=](const Point &x) { return std::abs(x[0]) == core; });
  shape.curved.insert(inner);
  shape.spheres = {{0, {parameters.radius, false}}, {inner, {parameters.inner_radius, true}}};
  shape.may_have_handles = false;
  shape.straight_flows.push_back({2, {0, inner}});

  shape.map = [core, radius = radii(parameters)](const Point &flat) {
    using namespace coordinates;
    const double size = std::max({std::abs(flat[0]), std::abs(flat[1]), std::abs(flat[2])});
    return radius((size - core) / (1 - core)) * round_off(1 / size * flat, 3);
  };
  return shape;
}

/// Its flat mesh is periodic in the angle, so the flux round the hole needs no search.
Shape make_annulus(const Parameters::Mesh &parameters, const unsigned int n_layers)
{
  const unsigned int n_rings = parameters.radial_cells;
  Shape shape = lattice({{n_rings, sectors_of_annulus, n_layers}});
  shape.curved = {add_boundary(shape, "side", [=](const Point &x) { return x[0] == n_rings; }),
                  add_boundary(shape, "inner", [](const Point &x) { return x[0] == 0; })};
  shape.may_have_handles = false;
  shape.straight_flows.push_back({0, shape.curved});
  join_ends(shape, 1, sectors_of_annulus);
  add_ends(shape, 2, n_layers, parameters.periodic[2]);

  shape.map =
    [n_rings, n_layers, length = parameters.length, radius = radii(parameters)](const Point &flat) {
      const double r = radius(flat[0] / n_rings), angle = 2 * M_PI * (flat[1] / sectors_of_annulus);
      return Point{{r * std::cos(angle), r * std::sin(angle), length * (flat[2] / n_layers - 0.5)}};
    };
  return shape;
}
} // namespace helicity_mhd
