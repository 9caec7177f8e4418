#include "reading.h"

#include <fstream>

#include <unistd.h>

namespace helicity_mhd::reading
{
namespace
{
namespace fs = std::filesystem;
using namespace std::string_literals;

class OnDisk : public testing::Test
{
protected:
  OnDisk() { fs::create_directories(folder); }
  ~OnDisk() override { fs::remove_all(folder); }

  fs::path write(const fs::path &name, const std::string &bytes) const
  {
    fs::create_directories((folder / name).parent_path());
    std::ofstream(folder / name, std::ios::binary) << bytes;
    return folder / name;
  }

  const fs::path folder =
    fs::canonical(fs::temp_directory_path()) / ("text & fïle " + std::to_string(getpid()));
};
} // namespace

TEST(DecodeText, GivesUtf8)
{
  EXPECT_EQ(decode_text("aπ"), "aπ");
  EXPECT_EQ(decode_text("\xEF\xBB\xBFxπ"), "xπ");
  EXPECT_EQ(decode_text("Alfv\xE9n π"), "Alfvén π");
  EXPECT_EQ(decode_text("\xFF\xFEx\0\xC0\x03\x35\xD8\x0B\xDF"s), "xπ\U0001D70B");
  EXPECT_EQ(decode_text("\xFE\xFF\0x\x03\xC0"s), "xπ");
  EXPECT_EQ(decode_text("x\0y\0\xC0\x03"s), "xyπ");
  EXPECT_EQ(decode_text("\0x\0y\x03\xC0"s), "xyπ");
  EXPECT_EQ(decode_text("\xFF\xFE\x35\xD8"), "\uFFFD");
  EXPECT_EQ(decode_text(""), "");
}

TEST(DecodeText, GivesLineFeeds)
{
  EXPECT_EQ(decode_text("a\r\nb\rc\n\r\nd\r"), "a\nb\nc\n\nd\n");
  EXPECT_EQ(decode_unless_binary("a\0\r\0\0\x01\n\0"s), "a\n\u0100\n");
  EXPECT_EQ(decode_unless_binary("a\r\n\1\0\0\0\xE9"s), "a\r\n\1\0\0\0\xE9"s);
}

TEST_F(OnDisk, FaultsNameTheFile)
{
  const fs::path file = write("five", "12345");
  EXPECT_EQ(read_text_file(file, 5), "12345");
  EXPECT_TRUE(refused([&] { read_text_file(file, 4); },
                      "five: the file is too large: 5 bytes, and the limit is 4 bytes"));
  EXPECT_TRUE(refused([&] { read_text_file(folder / "absent", 9); }, "absent: cannot open"));
  EXPECT_TRUE(refused([&] { read_text_file(folder, 9); }, "is a directory"));
  EXPECT_TRUE(
    refused([&] { load_parameter_file(write("big", std::string(2'000'001, '\n'))); }, "too large"));
}

TEST_F(OnDisk, MeshFileIsRelativeToTheFileThatNamesIt)
{
  write("common/mesh.prm", "set Mesh/Geometry = file\nset Mesh/File = ../meshes/a b.msh");
  CommandLine command_line;
  command_line.file = fs::relative(write("runs/run.prm", "include ../common/mesh.prm"));
  const Input input = read_input(command_line);
  EXPECT_EQ(input.parameters.mesh.file, folder / "meshes/a b.msh");

  command_line.file = write("far/away/parameters.prm", input.echo);
  EXPECT_EQ(read_input(command_line).parameters.mesh.file, folder / "meshes/a b.msh");

  command_line.overrides = {"Mesh/File=b.msh"};
  EXPECT_EQ(read_input(command_line).parameters.mesh.file, fs::current_path() / "b.msh");
}
} // namespace helicity_mhd::reading
