#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/gmsh/element_steps.h>
#include <helicity_mhd/gmsh/gmsh_reader.h>

#include <gtest/gtest.h>

#include <fstream>

#include "gmsh_files.h"

using namespace helicity_mhd;
using namespace samples;

namespace
{
/// The unit cube with sparse tags, an unused node, a parametric block and a face.
constexpr char cube_in_format_4[] = R"($MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
1
3 1 "$Nodes of the plasma"
$EndPhysicalNames
$Nodes
2 9 3 90000000000
2 1 1 4
40
30
20
10
0 1 0 0.1 0.2
1 1 0 0.1 0.2
1 0 0 0.1 0.2
0 0 0 0.1 0.2
3 1 0 5
3
50
60
70
90000000000
9 9 9
0 0 1
1 0 1
1 1 1
0 1 1
$EndNodes
$Elements
2 2 1 7
2 1 3 1
1 10 20 30 40
3 1 5 1
7 10 20 30 40 50 60 70 90000000000
$EndElements
)";

std::string cube_text()
{
  return GmshFile().cube().text();
}

void expect_unit_cube(const CoarseMesh &mesh)
{
  ASSERT_EQ(mesh.cells.size(), 1U);
  EXPECT_EQ(mesh.vertices.size(), 8U);
  EXPECT_FALSE(mesh.split_from_tetrahedra);
  for (unsigned int v = 0; v < 8; ++v)
    for (unsigned int d = 0; d < 3; ++d)
      EXPECT_EQ(mesh.vertices[mesh.cells[0][v]][d], v >> d & 1);
}

/// Of the one face of the unit cube on which coordinate @p d is @p value.
Names names_at(const GmshMesh &mesh, const unsigned int d, const double value)
{
  for (const auto &[face, id] : mesh.boundary_ids)
    if (std::all_of(face.begin(), face.end(), [&](auto v) { return mesh.vertices[v][d] == value; }))
      return mesh.boundary_names.at(id);
  return {"no such face"};
}
} // namespace

TEST(GmshReader, BothFormatsGiveLexicographicOrder)
{
  expect_unit_cube(read(cube_text()));
  expect_unit_cube(read(cube_in_format_4));
}

TEST(GmshReader, NumbersAndBlanksAsPeopleWriteThem)
{
  expect_unit_cube(
    read(replaced(cube_text(), "\n7 1 1 1\n", "\n\n \t7\t1000.d-3\u00A0+1. 10.D\u22121 \n")));
}

TEST(GmshReader, Utf16WithCrLfAndNoFinalNewline)
{
  std::string text = cube_text(), bytes = "\xFF\xFE";
  text.pop_back();
  for (const char c : text)
    bytes += (c == '\n' ? std::string{'\r', '\0'} : "") + std::string{c, '\0'};
  const std::string path = testing::TempDir() + "utf16 cube.msh";
  std::ofstream(path, std::ios::binary) << bytes;
  expect_unit_cube(read_gmsh(path));

  std::filesystem::remove(path);
  EXPECT_THROW(read_gmsh(path), InputError);
}

TEST(GmshReader, IgnoresRepeatsAndLowerDimensions)
{
  GmshFile file = GmshFile().cube().cube();
  file.elements.push_back({15, {file.node({5, 5, 5})}});
  file.elements.push_back({2, {1, 2, 3}});
  expect_unit_cube(read(file.text()));
}

TEST(GmshReader, AnElementThatItsCurvatureInvertsIsTakenByItsCorners)
{
  GmshFile file = GmshFile().cube();
  file.elements[0].first = 12;
  file.elements[0].second.resize(27, file.node({0.5, 0.5, 0.5}));
  const GmshMesh mesh = read(file.text());
  expect_unit_cube(mesh);
  EXPECT_TRUE(mesh.curvature.empty());
  EXPECT_EQ(mesh.notes.at(0).rfind("Warning: 1 curved element", 0), 0U);
}

TEST(GmshReader, PrismsOfEitherHandednessBesideAHexahedronAndATetrahedron)
{
  for (const bool mirrored : {false, true})
  {
    GmshFile file = GmshFile().cube({0, -1, -1}).prism({0, 0, -1}).tetrahedron();
    file.face(4, {{1, 0, -1}, {0, 1, -1}, {0, 1, 0}, {1, 0, 0}});
    const GmshMesh mesh = read(file.place(1, {mirrored ? -1. : 1., 1, 1}, 0, 0).text());
    EXPECT_EQ(mesh.cells.size(), 8U + 6 + 4);
    EXPECT_NEAR(volume(mesh), 1 + 1. / 2 + 1. / 6, 1e-14);
    EXPECT_GT(least_corner_jacobian(mesh), 0);
    EXPECT_EQ(euler_characteristic(mesh), 1);
    EXPECT_TRUE(edge_directions_agree(mesh));
    EXPECT_EQ(std::count_if(
                mesh.boundary_ids.begin(),
                mesh.boundary_ids.end(),
                [&](const auto &face) { return mesh.boundary_names[face.second] == Names{"4"}; }),
              4);
  }
}

TEST(GmshReader, MirroredMeshesAreRenumbered)
{
  for (GmshFile file :
       {GmshFile().cube().cube({1, 0, 0}), GmshFile().tetrahedron().tetrahedron({0, 0, -1})})
  {
    for (Point &node : file.nodes)
      node[0] = -node[0];
    EXPECT_GT(least_corner_jacobian(read(file.text())), 0);
  }
}

TEST(GmshReader, EachInvertedElementIsTurned)
{
  GmshFile cubes = GmshFile().cube().cube({1, 0, 0});
  auto &corners = cubes.elements[1].second;
  std::rotate(corners.begin(), corners.begin() + 4, corners.end());
  EXPECT_EQ(least_corner_jacobian(read(cubes.text())), 1);

  GmshFile tetrahedra = GmshFile().tetrahedron().tetrahedron({0, 0, -1});
  std::swap(tetrahedra.elements[0].second[2], tetrahedra.elements[0].second[3]);
  const CoarseMesh mesh = read(tetrahedra.text());
  EXPECT_GT(least_corner_jacobian(mesh), 0);
  EXPECT_EQ(euler_characteristic(mesh), 1);
}

TEST(GmshReader, FlatElementsInAnyUnit)
{
  for (const double unit : {1e-9, 1., 1e24})
    for (const Point &stretch : {Point{1, 1, 1e-5}, Point{1, 1, 1e-6}, Point{1e-6, 1e-6, 1}})
      for (const double angle : {0., 0.7})
      {
        SCOPED_TRACE(testing::Message()
                     << unit << ' ' << stretch[0] << ' ' << stretch[2] << ' ' << angle);
        const auto text = [&](GmshFile file) {
          return file.place(unit, stretch, angle, 100).text();
        };

        // Many layers, with a slit that is one layer wide.
        GmshFile comb;
        for (int z = 0; z < 300; ++z)
        {
          comb.cube({0, 0, 1. * z});
          if (z != 150)
            comb.cube({1, 0, 1. * z});
        }
        EXPECT_EQ(euler_characteristic(read(text(comb))), 1);
        GmshFile pair = GmshFile().tetrahedron().tetrahedron({0, 0, -1});
        std::swap(pair.elements[0].second[0], pair.elements[0].second[3]);
        EXPECT_EQ(read(text(pair)).cells.size(), 8U);

        for (const Point &next : {Point{1, 0, 0}, Point{0, 0, 1}})
          EXPECT_TRUE(is_refused(text(GmshFile().cube().cube(next, 1, false)), "duplicates"));
        EXPECT_TRUE(is_refused(text(GmshFile().cube().cube({0, 0, 1}, 0.5)), "not conforming"));
        EXPECT_TRUE(is_refused(text(GmshFile().tetrahedron({1, 1, 0})), "degenerate"));
      }
}

TEST(GmshReader, UnitsCavitiesAndSeparateBodiesDoNotMatter)
{
  for (const double size : {0x1p-30, 1., 0x1p40})
  {
    GmshFile file;
    for (const double x : {-1, 0, 1})
      for (const double y : {-1, 0, 1})
        for (const double z : {-1, 0, 1})
          if (x != 0 || y != 0 || z != 0)
            file.cube(size * Point{x, y, z}, size);
    file.cube({2.01 * size, 0, 0}, size);
    EXPECT_EQ(euler_characteristic(read(file.text())), 3);
  }
}

TEST(GmshReader, ShippedTetrahedralMeshes)
{
  for (const auto &[name, characteristic] :
       {std::pair{"parameter_files/meshes/capsule.msh", 1}, {"tests/data/torus.msh", 0}})
  {
    const CoarseMesh mesh = read_gmsh(std::filesystem::path(SOURCE_DIR) / name);
    EXPECT_TRUE(mesh.split_from_tetrahedra);
    EXPECT_EQ(euler_characteristic(mesh), characteristic);
    EXPECT_GT(least_corner_jacobian(mesh), 0);
    EXPECT_TRUE(edge_directions_agree(mesh));
  }
}

TEST(GmshGroups, Format4FindsThemThroughEntities)
{
  const std::string named = replaced(cube_in_format_4, "1\n3 1 ", "2\n2 8 \"hot plate\"\n3 5 ");
  for (const std::string entities :
       {"$Entities\n1 0 2 1\n1 0 0 0 1 4\n1 0 0 0 1 1 0 2 -8 5 0\n2 0 0 1 1 1 1 1 6 0\n"
        "1 0 0 0 1 1 1 1 5 0\n$EndEntities\n",
        "$PartitionedEntities\n2\n1\n9 2\n0 0 1 0\n1 2 7 2 1 2 0 0 0 1 1 0 2 5 8 0\n"
        "$EndPartitionedEntities\n"})
  {
    const GmshMesh mesh = read(replaced(named, "$Nodes\n", entities + "$Nodes\n"));
    EXPECT_EQ(names_at(mesh, 2, 0), (Names{"hot plate", "5", "8"}));
    EXPECT_EQ(names_at(mesh, 2, 1), Names{});
    EXPECT_EQ(mesh.boundary_names.size(), 2U);
    EXPECT_EQ(mesh.preferred_names, (Names{"5", "hot plate"}));
  }
}

TEST(GmshGroups, ANameHidesTheSameNumberAndGroupZeroIsNone)
{
  GmshFile file = GmshFile().cube();
  file.face(2, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}});
  file.face(3, {{0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}});
  file.face(0, {{0, 0, 0}, {0, 1, 0}, {0, 1, 1}, {0, 0, 1}});
  file.more_sections = "$PhysicalNames\n2\n2 2 \"floor\"\n2 3 \"2\"\n$EndPhysicalNames\n";
  const GmshMesh mesh = read(file.text());
  EXPECT_EQ(names_at(mesh, 2, 0), Names{"floor"});
  EXPECT_EQ(names_at(mesh, 2, 1), (Names{"2", "3"}));
  EXPECT_EQ(names_at(mesh, 0, 0), Names{});
}

TEST(GmshRefusal, TooManyBoundaries)
{
  ElementList list;
  std::vector<FaceKey> faces;
  for (unsigned int f = 0; f < max_boundaries; ++f)
    list.groups_of_face[faces.emplace_back(FaceKey{f})] = {f + 1};
  EXPECT_EQ(divide_boundary(list, faces).ids.at(faces.back()), max_boundaries - 1);
  faces.push_back({max_boundaries});
  EXPECT_THROW(divide_boundary(list, faces), InputError);
}

TEST(GmshRefusal, EveryTruncation)
{
  for (const std::string &text : {cube_text(), std::string(cube_in_format_4)})
    for (std::size_t size = std::string("$MeshFormat").size(); size + 1 < text.size(); ++size)
      EXPECT_TRUE(is_refused(text.substr(0, size), "truncated")) << size;
}

TEST(GmshRefusal, OtherFormats)
{
  EXPECT_TRUE(is_refused("", "empty"));
  EXPECT_TRUE(is_refused("Point(1) = {0, 0, 0};", ":1: expected a Gmsh mesh"));
  EXPECT_TRUE(is_refused("$NOD\n", "format 1"));
  EXPECT_TRUE(is_refused(replaced(cube_text(), "2.2 0", "2.2 1"), ":2: the header says"));
  EXPECT_TRUE(is_refused(replaced(cube_text(), "2.2 0", "3 0"), "gmsh -save -format msh41"));
  EXPECT_TRUE(is_refused(decode_text("\x1F\x8B\x08"), "gunzip"));
}

TEST(GmshRefusal, WrongLines)
{
  const auto with_node = [](const std::string &line) {
    return replaced(cube_text(), "7 1 1 1", line);
  };
  EXPECT_TRUE(is_refused(with_node("7 1,0 1 1"), ":12: \"1,0\" has a comma"));
  EXPECT_TRUE(is_refused(with_node("7 nan 1 1"), ":12: a coordinate is not finite"));
  EXPECT_TRUE(is_refused(with_node("7 1e200 1 1"), ":12: a coordinate is beyond"));
  EXPECT_TRUE(is_refused(with_node("7 1 1"), ":12: expected a coordinate"));
  EXPECT_TRUE(is_refused(with_node("7 1 1 1 1"), ":12: expected the end of the line"));
  EXPECT_TRUE(is_refused(with_node("6 1 1 1"), ":12: node 6 is defined twice"));
  EXPECT_TRUE(is_refused(with_node("9 1 1 1"), ":17: element 1 uses node 7"));
  EXPECT_TRUE(is_refused(replaced(cube_text(), "\n8\n", "\n7\n"), ":13: expected $EndNodes"));
  EXPECT_TRUE(is_refused(replaced(cube_text(), "\n8\n", "\n40000000\n"), ":14: expected"));
}

TEST(GmshRefusal, WrongKindsOfElement)
{
  GmshFile file = GmshFile().cube();
  file.elements[0] = {3, {1, 2, 3, 4}};
  EXPECT_TRUE(is_refused(file.text(), "2D"));
  file.elements[0] = {7, {1, 2, 3, 4, 5}};
  EXPECT_TRUE(is_refused(file.text(), ":17: the mesh has pyramids"));
  EXPECT_TRUE(is_refused(content_of("pyramids"), "remove Recombine"));
  file.elements[0].first = 999;
  EXPECT_TRUE(is_refused(file.text(), "type 999"));
  EXPECT_TRUE(is_refused(GmshFile().cube().tetrahedron({0, 0, -1}).text(),
                         "has a quadrilateral where element 2 (line 19) has a triangle"));
}

TEST(GmshRefusal, BadShapes)
{
  GmshFile file = GmshFile().cube().cube({1, 0, 0});
  auto &corners = file.elements[1].second;
  std::rotate(corners.begin(), corners.begin() + 4, corners.end());
  std::swap(corners[0], corners[1]);
  EXPECT_TRUE(is_refused(file.text(), ":22: element 2 is twisted"));

  file = GmshFile().cube();
  file.elements[0].second[7] = 7;
  EXPECT_TRUE(is_refused(file.text(), "degenerate"));
  EXPECT_TRUE(is_refused(GmshFile().tetrahedron({1, 1, 0}).text(), "degenerate"));
}

TEST(GmshRefusal, ATangledMesh)
{
  // The common face has passed through the far side of the second cube.
  GmshFile file = GmshFile().cube().cube({1, 0, 0});
  for (Point &node : file.nodes)
    if (node[0] == 1)
      node[0] = 2.5;
  EXPECT_TRUE(is_refused(file.text(), "tangled"));
}

TEST(GmshReader, PeriodicSurfacesButNotPointsOrCurves)
{
  const std::string shift = " 1 0 0 0 0 1 0 0 0 0 1 1 0 0 0 1\n", in_2 = "4\n5 1\n6 2\n7 3\n8 4\n",
                    in_4 = "4\n50 10\n60 20\n70 30\n90000000000 40\n";
  for (const auto &[mesh, transform, nodes] : {std::array<std::string, 3>{cube_text(), "", in_2},
                                               {cube_text(), "Affine" + shift, in_2},
                                               {cube_in_format_4, "0\n", in_4},
                                               {cube_in_format_4, "16" + shift, in_4}})
  {
    const auto with = [&mesh = mesh](const std::string &links) {
      return read(mesh + "$Periodic\n" + links + "$EndPeriodic\n");
    };
    const std::string curve = "1 2 4\n" + transform + "2\n2 6\n1 5\n";
    expect_unit_cube(with("0\n"));
    EXPECT_EQ(with("2\n0 2 6\n" + transform + "1\n2 6\n" + curve).boundary_ids.size(), 6U);

    const GmshMesh periodic = with("1\n2 6 1\n" + transform + nodes);
    expect_unit_cube(periodic);
    EXPECT_EQ(periodic.boundary_ids.size(), 4U);
    ASSERT_EQ(periodic.periodic_pairs.size(), 1U);
    EXPECT_EQ(periodic.periodic_pairs[0].translation, (Point{0, 0, 1}));
  }
}

TEST(GmshRefusal, BadConnections)
{
  GmshFile file = GmshFile().tetrahedron().tetrahedron({0, 0, 2});
  EXPECT_TRUE(is_refused(file.text(), "same side"));
  EXPECT_TRUE(is_refused(file.tetrahedron({0, 0, -1}).text(), "shares one face with both"));

  EXPECT_TRUE(is_refused(GmshFile().cube().cube({1, 1, 0}).text(), "not a manifold"));
  EXPECT_TRUE(is_refused(GmshFile().cube().cube({1, 1, 1}).text(), "not a manifold"));
  EXPECT_TRUE(is_refused(GmshFile().cube().cube({1, 0, 0}, 1, false).text(), "duplicates"));
  EXPECT_TRUE(is_refused(GmshFile().cube().cube({1, 0, 0}, 0.5).text(), "not conforming"));
  EXPECT_TRUE(is_refused(GmshFile().cube().cube({0.2, 0.2, 0.2}, 0.5).text(), "overlaps"));
}

TEST(GmshRefusal, TooManyCells)
{
  const std::string text = GmshFile().tetrahedron().text();
  EXPECT_TRUE(is_refused(text, "4 hexahedra, and the limit is 3", 3));
  EXPECT_FALSE(is_refused(text, "", 4));
  EXPECT_TRUE(is_refused(GmshFile().cube({0, -1, 0}).prism().text(), "14 hexahedra", 13));
}
