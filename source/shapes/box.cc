// A rectangular box, which may be graded, warped and periodic.
#include <helicity_mhd/mesh/flat_mesh.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
struct Box : ShapePlugin
{
  void declare_parameters(ParameterTable &table, Parameters &parameters) override
  {
    own_parameters = {"Mesh/Lower corner", "Mesh/Upper corner", "Mesh/Cells"};
    Parameters::Mesh &mesh = parameters.mesh;
    table
      .add("Lower corner", mesh.lower_corner, "The corner of the box with the smallest x, y and z.")
      .fix_on_resume();
    table
      .add("Upper corner", mesh.upper_corner, "The corner of the box with the largest x, y and z.")
      .fix_on_resume();
    table.add("Cells", mesh.cells, 1, 1'000'000, "The cells of the box along x, y and z.")
      .fix_on_resume();
    table
      .add("Grading",
           mesh.grading,
           "Along x, y and z, the width of the box's central cell over that of its outermost ones. "
           "Widths change by a constant factor between them.")
      .fix_on_resume();
    table
      .add("Warp",
           mesh.warp,
           Interval::between(-0.1, 0.1),
           "The amplitude of a smooth distortion of the box's cells, as a fraction of its side.")
      .fix_on_resume();
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    const Parameters::Mesh &mesh = parameters.mesh;
    const bool box = is_chosen(parameters);
    for (unsigned int d = 0; d < 3; ++d)
    {
      const double side = mesh.upper_corner[d] - mesh.lower_corner[d];
      conflicts.add_if(box && !(side > 0 && std::isfinite(side)),
                       {"Mesh/Upper corner", "Mesh/Lower corner"},
                       std::string("Upper corner must lie a finite way above Lower corner in ") +
                         "xyz"[d]);
      conflicts.add_if(
        !(mesh.grading[d] >= 1 / steepest_grading && mesh.grading[d] <= steepest_grading),
        {"Mesh/Grading"},
        "each ratio must lie between 1e-4 and 1e4");
      conflicts.add_if(
        mesh.grading[d] != 1 && !box,
        {"Mesh/Grading", "Mesh/Geometry"},
        "this grades only a box. Mesh/Radial grading does a ball, cylinder or torus");
      conflicts.add_if(mesh.grading[d] != 1 && mesh.cells[d] < 3,
                       {"Mesh/Grading", "Mesh/Cells"},
                       std::string("grading needs at least 3 cells along ") + "xyz"[d]);
    }
    conflicts.add_if(
      mesh.warp != 0 && !box, {"Mesh/Warp", "Mesh/Geometry"}, "only a box can be warped");
  }

  double count_cells(const Parameters::Mesh &parameters, const TextReader &) const override
  {
    return 1. * parameters.cells[0] * parameters.cells[1] * parameters.cells[2];
  }

  Shape make(const Parameters::Mesh &parameters, const TextReader &) const override
  {
    // Every rank keeps the coarse mesh, so common factors of two become refinements.
    auto n = parameters.cells;
    unsigned int level = 0;
    for (; n[0] % 2 == 0 && n[1] % 2 == 0 && n[2] % 2 == 0; ++level)
      for (auto &count : n)
        count /= 2;

    Shape shape = lattice(n);
    shape.starting_level = level;
    shape.may_have_handles = false;
    std::array<std::vector<double>, 3> ends;
    for (unsigned int d = 0; d < 3; ++d)
    {
      add_ends(shape, d, n[d], parameters.periodic[d]);
      ends[d] = graded_ends(parameters.cells[d], parameters.grading[d]);
    }

    shape.map = [n,
                 ends,
                 lower = parameters.lower_corner,
                 upper = parameters.upper_corner,
                 warp = parameters.warp](Point x) {
      double shift = warp;
      for (unsigned int d = 0; d < 3; ++d)
      {
        x[d] = graded(ends[d], x[d] / n[d]);
        if (warp != 0)
          shift *= std::sin(2 * M_PI * x[d]);
      }
      for (unsigned int d = 0; d < 3; ++d)
        x[d] = lower[d] + (x[d] + shift) * (upper[d] - lower[d]);
      return x;
    };
    return shape;
  }
};

const Registration<Box> registration("box", -5);
} // namespace
} // namespace helicity_mhd
