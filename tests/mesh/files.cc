// What the solver derives from the coarse mesh of a file.
#include <helicity_mhd/mesh/coarse_topology.h>
#include <helicity_mhd/mesh/wall_shape.h>

#include "../input/mesh_samples.h"
#include "domains.h"

using namespace helicity_mhd;
using namespace test;
using namespace coordinates;

namespace
{
/// 3 x 3 x 3 cubes without the @p missing ones, periodic in all directions.
Shape lattice_without(const std::set<Point> &missing)
{
  samples::GmshFile file;
  for (const double x : {0, 1, 2})
    for (const double y : {0, 1, 2})
      for (const double z : {0, 1, 2})
        if (missing.count({x, y, z}) == 0)
          file.cube({x, y, z});
  file.more_sections = "$Periodic\n3\n";
  for (unsigned int d = 0; d < 3; ++d)
  {
    std::string pairs;
    unsigned int n = 0;
    for (unsigned int node = 1; node <= file.nodes.size(); ++node)
      if (Point x = file.nodes[node - 1]; std::exchange(x[d], 0) == 3)
      {
        pairs += std::to_string(node) + " " + std::to_string(file.node(x)) + "\n";
        ++n;
      }
    file.more_sections += "2 " + std::to_string(d + 4) + " " + std::to_string(d + 1) + "\n" +
                          std::to_string(n) + "\n" + pairs;
  }
  file.more_sections += "$EndPeriodic\n";
  return shape_of_file(file.text());
}
} // namespace

TEST(Files, FluxLoopsGoRoundEachPeriodicDirection)
{
  for (const auto &[name, n] :
       {std::pair{"tetrahedra", 3U}, {"layers", 2}, {"pipe", 1}, {"duct_41", 1}})
    EXPECT_EQ(Mesh(shape_from_gmsh(name), MPI_COMM_WORLD).flux_loops().size(), n) << name;
}

TEST(Files, PotentialsRiseOnlyWhereNoWallClosesTheCircuit)
{
  const auto count = [](const Shape &shape, const bool with_walls) {
    return find_potentials(shape.coarse, with_walls ? shape.all_boundaries() : BoundarySet())
      .size();
  };
  const Shape layers = shape_from_gmsh("layers");
  EXPECT_EQ(count(layers, false), 2U);
  EXPECT_EQ(count(layers, true), 1U); // the voltage between floor and lid
  EXPECT_EQ(count(lattice_without({{1, 1, 1}}), true), 3U);

  // A rod along z, whose parts meet across the periodic sides.
  const Shape rod = lattice_without({{1, 1, 0}, {1, 1, 1}, {1, 1, 2}});
  const auto potentials = find_potentials(rod.coarse, rod.all_boundaries());
  ASSERT_EQ(potentials.size(), 2U);
  for (unsigned int d = 0; d < 2; ++d)
  {
    for (const auto &[original, copy, translation] : rod.coarse.periodic_pairs)
      EXPECT_EQ(potentials[d][copy[0]] - potentials[d][original[0]], translation[d]);
    for (const auto &[face, id] : rod.coarse.boundary_ids)
      EXPECT_EQ(potentials[d][face[0]], potentials[d][face[3]]);
  }
}

TEST(Files, TheWallOfASecondOrderBallIsASphere)
{
  Shape shape = shape_from_gmsh("ball_4");
  shape.starting_level = 1;
  const Mesh mesh(shape, MPI_COMM_SELF);
  const WallShape wall(mesh, {0});
  double n = 0, distance = 0, squared_angle = 0, curvature = 0;
  for (const OwnedCell &cell : mesh.cells())
    for (unsigned int f = 0; f < 6; ++f)
      if (cell.boundary[f] == 0)
      {
        Point reference{0.3, 0.3, 0.3};
        reference[f / 2] = f % 2;
        const auto [x, normal, S] = wall.at(cell, f, reference);
        n += 1;
        distance = std::max(distance, std::abs(norm(x) - 1));
        squared_angle += dot(cross(x, normal), cross(x, normal));
        curvature += (S[0][0] + S[1][1] + S[2][2]) / 2;
      }
  // Flat triangles of this size lie 0.03 inside, and their normals are off by 0.1.
  EXPECT_LT(distance, 1e-3);
  EXPECT_LT(std::sqrt(squared_angle / n), wall.normal_error(0));
  EXPECT_LT(wall.normal_error(0), 0.04);
  EXPECT_NEAR(curvature / n, 1, 0.02);
}

TEST(Files, ATwistedPeriodicMeshIsSubdivided)
{
  const Mesh mesh(make_domain("twisted_duct").shape, MPI_COMM_WORLD);
  EXPECT_EQ(mesh.n_global_cells(), 24U);
  EXPECT_EQ(mesh.flux_loops().size(), 1U);
}
