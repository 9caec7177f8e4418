#include <helicity_mhd/elements/element_splitting.h>

#include <gtest/gtest.h>

#include "mesh_samples.h"

using namespace helicity_mhd;
using namespace samples;

namespace
{
CoarseMesh parallelepiped()
{
  CoarseMesh mesh{{}, {{0, 1, 2, 3, 4, 5, 6, 7}}};
  for (const double z : {0, 1})
    for (const double y : {0, 1})
      for (const double x : {0, 1})
        mesh.vertices.push_back({3 * x + y, y + 2 * z, z});
  return mesh;
}
} // namespace

TEST(Distortion, VanishesForParallelepipedsAndHasNoUnit)
{
  CoarseMesh mesh = parallelepiped();
  EXPECT_EQ(distortion(mesh), 0);

  mesh.vertices[7][2] += 0.5;
  const double value = distortion(mesh);
  EXPECT_GT(value, 0.05);
  for (Point &vertex : mesh.vertices)
    vertex = 1e-6 * vertex;
  EXPECT_NEAR(distortion(mesh), value, 1e-14);
  EXPECT_NEAR(distortion(subdivide(mesh)), value / 2, value / 20);
}

TEST(Subdivide, GivesEightEqualChildren)
{
  const CoarseMesh mesh = subdivide(parallelepiped());
  EXPECT_EQ(mesh.cells.size(), 8U);
  EXPECT_EQ(mesh.vertices.size(), 27U);
  EXPECT_DOUBLE_EQ(least_corner_jacobian(mesh), 3. / 8);
  EXPECT_EQ(distortion(mesh), 0);
}

TEST(Subdivide, OrientsTheEdgesOfATwistedRing)
{
  const CoarseMesh ring = twisted_ring();
  ASSERT_GT(least_corner_jacobian(ring), 0);
  ASSERT_FALSE(edge_directions_agree(ring));

  const CoarseMesh mesh = subdivide(ring);
  EXPECT_TRUE(edge_directions_agree(mesh));
  EXPECT_GT(least_corner_jacobian(mesh), 0);
  EXPECT_EQ(mesh.vertices.size(), 9 * 2 * ring.cells.size());
  EXPECT_EQ(euler_characteristic(mesh), 0);
}

TEST(SplitTetrahedra, RegularTetrahedron)
{
  const CoarseMesh mesh = split_elements(
    {{{1, 1, 1}, {-1, 1, -1}, {1, -1, -1}, {-1, -1, 1}}, {}},
    {{&ElementShape::tetrahedron, {0, 1, 2, 3, no_vertex, no_vertex, no_vertex, no_vertex}}});
  EXPECT_EQ(mesh.cells.size(), 4U);
  EXPECT_EQ(mesh.vertices.size(), 15U);
  EXPECT_GT(least_corner_jacobian(mesh), 0);
  EXPECT_NEAR(distortion(mesh), 5 / std::sqrt(107.), 1e-14);
  EXPECT_TRUE(subdivide(mesh).split_from_tetrahedra);
}
