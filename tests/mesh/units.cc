// Neither the unit of length nor the flatness of cells may change a mesh.
#include "../input/mesh_samples.h"
#include "domains.h"

using namespace helicity_mhd;
using namespace test;

namespace
{
/// All that a refined mesh knows of its cells, but for their positions.
std::vector<unsigned int> topology(const Shape &shape)
{
  Mesh mesh(shape, MPI_COMM_WORLD);
  for (unsigned int seed = 0; seed < 2; ++seed)
    mesh.adapt(random_changes(mesh, seed, 4, 0, 2));
  std::vector<unsigned int> result = mesh.entities_on(shape.all_boundaries());
  for (const OwnedCell &cell : mesh.cells())
    result.insert(result.end(), {cell.name.coarse_cell, cell.name.level, cell.hanging});
  return result;
}
} // namespace

TEST(Units, OfBuiltInShapes)
{
  using Geometry = Parameters::Mesh::Geometry;
  for (const Geometry geometry :
       {Geometry::box, Geometry::ball, Geometry::cylinder, Geometry::torus})
  {
    const auto shape = [&](const double unit) {
      Parameters::Mesh parameters;
      parameters.geometry = geometry;
      parameters.cells = {3, 2, 1};
      parameters.periodic[2] = true;
      parameters.upper_corner = {unit, unit, 1e-6 * unit};
      parameters.radius = unit;
      parameters.length = 2.3 * unit;
      parameters.major_radius = 2.7 * unit;
      return make_shape(on_mesh(parameters));
    };
    const Shape reference = shape(1);
    for (const double unit : {1e-9, 1e24})
      EXPECT_TRUE(topology(shape(unit)) == topology(reference)) << unit;
  }
}

TEST(Units, OfAFileWithFlatCellsFarFromTheOrigin)
{
  samples::GmshFile file;
  for (const double x : {0, 1, 2})
    for (const double z : {0, 1, 2})
      file.cube({x, 0, z});
  // A second body, so that no one origin is near all cells.
  file.cube({1000, 1000, 0});
  const auto expected = topology(shape_of_file(file.text()));
  for (const double unit : {1e-9, 1., 1e24})
    for (const double thickness : {1., 1e-5, 1e-6})
      for (const double angle : {0., 0.7})
        for (const double shift : {0., 1e4})
        {
          const std::string text =
            samples::GmshFile(file).place(unit, {1, 1, thickness}, angle, shift).text();
          EXPECT_TRUE(topology(shape_of_file(text)) == expected)
            << unit << ' ' << thickness << ' ' << angle << ' ' << shift;
        }
}
