// Periodic sides and curved elements of mesh files.
#include <helicity_mhd/elements/element_splitting.h>

#include "gmsh_files.h"

using namespace helicity_mhd;
using namespace samples;

namespace
{
void expect_pairs_in_place(const CoarseMesh &mesh, const std::size_t n_pairs)
{
  EXPECT_EQ(mesh.periodic_pairs.size(), n_pairs);
  for (const auto &[original, copy, translation] : mesh.periodic_pairs)
    for (unsigned int i = 0; i < 4; ++i)
      EXPECT_LT(norm(mesh.vertices[copy[i]] - mesh.vertices[original[i]] - translation), 1e-9);
}

/// Two cubes side by side. The link's nodes are 1 to 4 below the first, and 5 to 8 above it.
std::string with_link(const std::string &link, GmshFile file = GmshFile().cube().cube({1, 0, 0}))
{
  file.more_sections = "$Periodic\n" + link + "$EndPeriodic\n";
  return file.text();
}
} // namespace

TEST(GmshPeriodicity, SidesThatTheFileHoldsNoElementsOf)
{
  const GmshMesh cube = read(content_of("tetrahedra")), layers = read(content_of("layers"));
  expect_pairs_in_place(cube, 3 * 4 * 3);
  expect_pairs_in_place(subdivide(cube), 3 * 4 * 3 * 4);
  EXPECT_TRUE(cube.boundary_ids.empty());
  EXPECT_EQ(cube.notes, Names{"The mesh file is periodic along (1, 0, 0), (0, 1, 0), (0, 0, 1)."});

  expect_pairs_in_place(layers, 2 * (4 * 3 + 2 * 4));
  EXPECT_EQ(layers.boundary_names, (std::vector<Names>{{"floor", "1"}, {"lid", "2"}}));
  EXPECT_NEAR(volume(layers), 1, 1e-13);
}

TEST(GmshPeriodicity, WallsOppositeEachOtherStayWalls)
{
  const GmshMesh mesh = read(with_link("1\n2 7 6\n4\n5 1\n6 2\n7 3\n8 4\n"));
  expect_pairs_in_place(mesh, 1);
  EXPECT_EQ(mesh.boundary_ids.size(), 8U);
}

TEST(GmshPeriodicity, TheNodesDecideTheLengthOfATranslation)
{
  const std::string link = "1\n2 7 6\nAffine 1 0 0 0 0 1 0 0 0 0 1 1000 0 0 0 1\n";
  expect_pairs_in_place(read(with_link(link + "4\n5 1\n6 2\n7 3\n8 4\n")), 1);
}

TEST(GmshPeriodicity, Refusals)
{
  EXPECT_TRUE(is_refused(content_of("sector"), "surfaces 5 and 4 are turned or mirrored"));
  EXPECT_TRUE(is_refused(with_link("1\n2 7 6\n4\n5 2\n6 3\n7 4\n8 1\n"), ":26: the periodic"));
  EXPECT_TRUE(is_refused(with_link("1\n2 7 6\n4\n5 2\n6 3\n7 4\n8 1\n"), "rotational"));
  EXPECT_TRUE(is_refused(with_link("1\n2 7 6\n0\n"), "neither a transformation nor"));
  EXPECT_TRUE(is_refused(with_link("1\n2 7 6\n1\n5 1\n"), "not found on the boundary"));
  // The copy is the face between the cubes.
  EXPECT_TRUE(is_refused(with_link("1\n2 7 6\n4\n2 1\n3 4\n6 5\n7 8\n"), "do not match"));

  GmshFile file = GmshFile().cube();
  file.nodes[6][0] += 0.001;
  EXPECT_TRUE(is_refused(
    with_link("1\n2 7 6\nAffine 1 0 0 0 0 1 0 0 0 0 1 1 0 0 0 1\n4\n5 1\n6 2\n7 3\n8 4\n", file),
    "do not match"));
}

TEST(GmshCurvature, APipeHasTheVolumeOfItsParabolas)
{
  // An octagon, and on each side two thirds of the chord times the height.
  const double half = M_PI / 8;
  const double exact = 1.5 * 8 * std::sin(half) * (std::cos(half) + 4. / 3 * (1 - std::cos(half)));
  for (const char *name : {"pipe", "pipe_incomplete"})
  {
    const GmshMesh mesh = read(content_of(name));
    EXPECT_NEAR(volume(mesh), exact, 1e-7) << name;
    EXPECT_NEAR(volume(subdivide(mesh)), volume(mesh), 1e-13) << name;
  }

  // The height is that of the cubic through four points of the arc.
  const double height = 9. / 8 * (std::cos(half / 3) - std::cos(half));
  EXPECT_NEAR(volume(read(content_of("pipe_cubic"))),
              1.5 * 8 * std::sin(half) * (std::cos(half) + 4. / 3 * height),
              1e-7);
}

TEST(GmshCurvature, TheNodesOfAHexahedronAndAPrismAreMet)
{
  const auto bend = [](const Point &x) {
    return x +
           0.05 * Point{x[1] * x[1] * x[2] * x[2], x[0] * x[0] * x[2], x[0] * x[1] * x[2] * x[2]};
  };
  // Twice the coordinates of the nodes, in the order of Gmsh's manual.
  const std::map<int, std::string> places = {
    {12,
     "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 110 101 "
     "011 211 121 112 111"},
    {13, "000 200 020 002 202 022 100 010 001 110 201 021 102 012 112 101 011 111"}};
  for (const auto &[type, digits] : places)
  {
    GmshFile file;
    std::vector<Point> nodes;
    for (std::size_t i = 0; i < digits.size(); i += 4)
      nodes.push_back(bend(
        0.5 * Point{1. * digits[i] - '0', 1. * digits[i + 1] - '0', 1. * digits[i + 2] - '0'}));
    file.elements.push_back({type, {}});
    for (const Point &node : nodes)
      file.elements[0].second.push_back(file.node(node));

    const CoarseMesh read_in = read(file.text());
    const CoarseMesh mesh = type == 12 ? subdivide(read_in) : read_in;
    for (const Point &node : nodes)
    {
      double distance = 1;
      for (unsigned int c = 0; c < mesh.cells.size(); ++c)
        for (unsigned int v = 0; v < 8; ++v)
          distance = std::min(
            distance,
            norm(mesh.vertices[mesh.cells[c][v]] - node +
                 mesh.curvature.at(c).at({1. * (v & 1), 1. * (v >> 1 & 1), 1. * (v >> 2)})));
      EXPECT_LT(distance, 1e-14) << type;
    }
  }
}

TEST(GmshCurvature, TheVolumeOfABallConvergesAtFourthOrder)
{
  GmshMesh coarse = read(content_of("ball_2")), fine = read(content_of("ball_4"));
  const auto order = [&] {
    // By the triangles of the surface, each of which has become three faces.
    const double ratio = std::sqrt(1. * fine.boundary_ids.size() / coarse.boundary_ids.size());
    return std::log((4 * M_PI / 3 - volume(coarse)) / (4 * M_PI / 3 - volume(fine))) /
           std::log(ratio);
  };
  EXPECT_NEAR(order(), 4, 0.5);
  EXPECT_EQ(fine.notes, Names{});
  coarse.curvature.clear();
  fine.curvature.clear();
  EXPECT_NEAR(order(), 2, 0.5);
}
