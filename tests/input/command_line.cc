#include "reading.h"

namespace helicity_mhd::reading
{
namespace
{
CommandLine parse(std::vector<const char *> arguments)
{
  arguments.insert(arguments.begin(), "helicity_mhd");
  return parse_command_line(arguments.size(), arguments.data());
}

testing::AssertionResult line_refused(const std::vector<const char *> &arguments,
                                      const std::string &part)
{
  return refused([&] { parse(arguments); }, part);
}
} // namespace

TEST(CommandLine, KeepsOverridesInOrder)
{
  const CommandLine line =
    parse({"--set", "A=1, 2", "a b.prm", "--output=c d", "--set=B=2", "--output", "e"});
  EXPECT_EQ(line.file, "a b.prm");
  EXPECT_EQ(
    line.overrides,
    (std::vector<std::string>{"A=1, 2", "Output/Directory=c d", "B=2", "Output/Directory=e"}));
  EXPECT_FALSE(line.resume || line.overwrite || line.validate || line.help);
}

TEST(CommandLine, ReadsFlags)
{
  EXPECT_TRUE(parse({"a.prm", "--resume"}).resume);
  EXPECT_TRUE(parse({"a.prm", "--overwrite"}).overwrite);
  EXPECT_TRUE(parse({"--validate", "a.prm"}).validate);
  EXPECT_TRUE(parse({"--help"}).help);
  EXPECT_TRUE(parse({"-h"}).help);
  EXPECT_TRUE(parse({"--version"}).version);
  EXPECT_TRUE(parse({"--print-parameters"}).print_parameters);
  EXPECT_TRUE(parse({"--print-reference"}).print_reference);
}

TEST(CommandLine, NamesFaults)
{
  EXPECT_TRUE(line_refused({}, "no parameter file"));
  EXPECT_TRUE(line_refused({"a.prm", ""}, "empty"));
  EXPECT_TRUE(line_refused({"a.prm", "--resum"}, "the nearest is --resume"));
  EXPECT_TRUE(line_refused({"a.prm", "\u2013resume"}, "the nearest is --resume"));
  EXPECT_TRUE(line_refused({"a.prm", "--overwrite=no"}, "takes no value"));
  EXPECT_TRUE(line_refused({"a.prm", "--set"}, "--set needs a value"));
  EXPECT_TRUE(line_refused({"a.prm", "--output", "--resume"}, "--output needs a value"));
  EXPECT_TRUE(line_refused({"a.prm", "--set", "Mesh/Cells=8,", "8,", "8"}, "needs quotes"));
  EXPECT_TRUE(line_refused({"a.prm", "--resume", "--overwrite"}, "choose one"));
}
} // namespace helicity_mhd::reading
