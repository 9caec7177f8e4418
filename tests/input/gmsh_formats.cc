// Files as Gmsh saved them, and what may happen to them afterwards.
#include <cstring>

#include "gmsh_files.h"

using namespace helicity_mhd;
using namespace samples;
using namespace std::string_literals;

namespace
{
const char *const ducts[] = {"duct_22",
                             "duct_22_binary",
                             "duct_40",
                             "duct_41",
                             "duct_41_binary",
                             "duct_22_binary_parts",
                             "duct_40_parts",
                             "duct_41_binary_parts"};

/// The unit cube in binary format 4.1, as another kind of machine would write it.
std::string binary_cube(const bool big_endian, const unsigned int tag_size)
{
  std::string out = "$MeshFormat\n4.1 1 " + std::to_string(tag_size) + "\n";
  const auto put = [&](const unsigned int size, const std::vector<std::uint64_t> &values) {
    for (const std::uint64_t value : values)
      for (unsigned int i = 0; i < size; ++i)
        out += static_cast<char>(value >> 8 * (big_endian ? size - 1 - i : i));
  };
  put(4, {1});
  out += "\n$EndMeshFormat\n$Nodes\n";
  put(tag_size, {1, 8, 1, 8});
  put(4, {3, 1, 0});
  put(tag_size, {8, 1, 2, 3, 4, 5, 6, 7, 8});
  const GmshFile cube = GmshFile().cube();
  for (const Point &node : cube.nodes)
    for (const double x : node)
    {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &x, 8);
      put(8, {bits});
    }
  out += "\n$EndNodes\n$Elements\n";
  put(tag_size, {1, 1, 1, 1});
  put(4, {3, 1, 5});
  put(tag_size, {1, 1, 1, 2, 3, 4, 5, 6, 7, 8});
  return out + "\n$EndElements\n$NodeData\n\r\xFF\0$EndNodeData\n"s;
}
} // namespace

TEST(GmshFormats, AllGiveTheSameDuct)
{
  for (const char *name : ducts)
  {
    SCOPED_TRACE(name);
    const GmshMesh mesh = read(content_of(name));
    EXPECT_EQ(mesh.cells.size(), 12U);
    EXPECT_NEAR(volume(mesh), 2, 1e-14);
    EXPECT_EQ(mesh.preferred_names, (Names{"sides", "floor", "lid"}));
    EXPECT_EQ(mesh.periodic_names, (Names{"ends", "4"}));
    EXPECT_EQ(mesh.periodic_pairs.size(), 4U);
    EXPECT_EQ(mesh.notes, Names{"The mesh file is periodic along (2, 0, 0)."});
    EXPECT_EQ(mesh.boundary_ids.size(), 24U);
    for (const auto &[face, id] : mesh.boundary_ids)
    {
      const double z =
        (mesh.vertices[face[0]][2] + mesh.vertices[face[1]][2] + mesh.vertices[face[2]][2]) / 3;
      EXPECT_EQ(mesh.boundary_names[id].at(0), z == 0 ? "floor" : z == 1 ? "lid" : "sides");
    }
  }
}

TEST(GmshFormats, EitherByteOrderAndSizeOfTags)
{
  for (const bool big_endian : {false, true})
    for (const unsigned int tag_size : {4, 8})
      EXPECT_EQ(read(decode_unless_binary(binary_cube(big_endian, tag_size))).vertices,
                read(GmshFile().cube().text()).vertices);
}

TEST(GmshFormats, EveryTruncationOfABinaryFile)
{
  for (const char *name : {"duct_22_binary", "duct_41_binary"})
  {
    // Cut just before its last section, it is a whole file without periodic sides.
    const std::string bytes = content_of(name);
    const std::size_t last = bytes.rfind("\n$Periodic");
    for (std::size_t size = std::strlen("$MeshFormat"); size + 1 < bytes.size(); ++size)
      EXPECT_EQ(!is_refused(bytes.substr(0, size), "truncated"), size == last || size == last + 1)
        << name << ' ' << size;
  }
}

TEST(GmshFormats, AWrongHeaderIsNamed)
{
  for (const char *name : ducts)
    for (const std::string header : {"2.2 0 8", "4 0 8", "4.1 0 8", "2.2 1 8", "4 1 8", "4.1 1 8"})
    {
      const std::string bytes = content_of(name);
      const std::string own = bytes.substr(12, bytes.find('\n', 12) - 12);
      EXPECT_TRUE(own == header || is_refused(replaced(bytes, own, header), "format") ||
                  is_refused(replaced(bytes, own, header), "the header says"))
        << name << " as " << header << ": "
        << is_refused(replaced(bytes, own, header), "").message();
    }
  EXPECT_TRUE(is_refused(replaced(content_of("duct_41_binary"), "\n", "\r\n"), "line ends"));
}

TEST(GmshFormats, ACountAboveTheLimit)
{
  const std::string limit = "is given as 40000001, and the limit is 40000000";
  EXPECT_TRUE(is_refused(replaced(content_of("duct_22"), "$Nodes\n36", "$Nodes\n40000001"), limit));
  EXPECT_TRUE(is_refused(replaced(content_of("duct_41"), " 36 1 36", " 40000001 1 36"), limit));

  std::string bytes = binary_cube(false, 8);
  EXPECT_TRUE(is_refused(bytes.replace(bytes.find("$Elements\n") + 18, 4, "\x01\x5A\x62\x02"),
                         "at byte 392: the number of elements " + limit));
}

TEST(GmshFormats, OnePartitionIsNotTheMesh)
{
  EXPECT_TRUE(is_refused(content_of("duct_split_1"), "only one of 2 partitions"));

  // In format 2.2, only the labels of the elements tell.
  const std::string cube = GmshFile().cube().text();
  const std::string part = cube.substr(0, cube.find("$Elements")) +
                           "$Elements\n1\n1 5 4 1 1 1 2 1 2 3 4 5 6 7 8\n$EndElements\n";
  EXPECT_NE(read(part).notes.at(0).find("only partition 2"), std::string::npos);
}
