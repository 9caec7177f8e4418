// Parameter files in JSON and XML.
#include <deal.II/base/parameter_handler.h>

#include <sstream>

#include "reading.h"

using namespace helicity_mhd;
using namespace reading;

TEST(TreeFiles, AllThatParameterHandlerWritesEqualsItsPlainFile)
{
  using Handler = dealii::ParameterHandler;
  Handler handler;
  const auto put = [&](const std::vector<std::string> &path, const std::string &value) {
    for (std::size_t i = 0; i + 1 < path.size(); ++i)
      handler.enter_subsection(path[i]);
    handler.declare_entry(path.back(), "unused", dealii::Patterns::Anything(), "A <\"help\"> text");
    handler.set(path.back(), value);
    for (std::size_t i = 0; i + 1 < path.size(); ++i)
      handler.leave_subsection();
  };
  put({"Constants"}, "a=2");
  put({"Mesh", "Cells"}, "2, 3, 4");
  put({"Mesh", "Periodic directions"}, "");
  put({"Mesh", "Adaptivity", "Extra levels"}, "1");
  put({"Walls", "No-slip"}, "z_min");
  put({"Initial conditions", "Velocity"}, "x < 1/a && y > 0; 0; 1");

  const auto written = [&](const Handler::OutputStyle style) {
    std::ostringstream text;
    handler.print_parameters(text, style);
    return read(text.str()).values;
  };
  const auto plain = written(Handler::ShortPRM);
  EXPECT_EQ(plain.at("Mesh/Cells"), "2, 3, 4");
  for (const auto style : {Handler::JSON, Handler::ShortJSON, Handler::XML, Handler::ShortXML})
    EXPECT_EQ(written(style), plain) << style;
}

TEST(TreeFiles, JsonAsScriptsWriteItAndAsAnIncludedFile)
{
  const std::string json = R"({"Mesh": {"Cells": [2, 3, 4]}, "Walls": {}, "Time stepping":
    {"Step size": 1e-3}, "Discretization/Degree": 3})";
  EXPECT_EQ(
    read_files({{"run.prm", "include a.json\nset Discretization/Degree = 2"}, {"a.json", json}})
      .values,
    read("", {"Mesh/Cells=2,3,4", "Time stepping/Step size=0.001", "Discretization/Degree=2"})
      .values);
}

TEST(TreeFiles, FaultsAreNamedWithTheirLines)
{
  const auto is_refused = [](const std::string &name, const std::string &text, const char *part) {
    return refused([&] { read_files({{"run.prm", "include " + name}, {name, text}}); }, part);
  };
  EXPECT_TRUE(is_refused("a.json", "", "empty"));
  EXPECT_TRUE(is_refused("a.xml", "\n", "empty"));
  EXPECT_TRUE(is_refused("a.json", "set Mesh/Cells = 1, 1, 1", "by its name the file is JSON"));
  EXPECT_TRUE(is_refused("a.xml", "{}", "by its name the file is XML"));
  EXPECT_TRUE(is_refused("a.xml", "<VTKFile/>", "<ParameterHandler>"));
  EXPECT_TRUE(is_refused("a.json", "{\"Mesh\":\n{\n\"Cels\": 1}}", "a.json:3: unknown parameter"));
  EXPECT_TRUE(is_refused(
    "a.xml", "<ParameterHandler>\n<Mesh>\n<Cells>x</Cells></Mesh></ParameterHandler>", "a.xml:3"));
  EXPECT_TRUE(is_refused("a.json", "{\"a\":" + std::string(100'000, '['), "limit"));
}

TEST(TreeFiles, NullIsNoText)
{
  EXPECT_TRUE(file_refused("{\n\"Output/Directory\": null}", ":2: null is no value"));
  EXPECT_TRUE(file_refused(R"({"Physics/Fluid Reynolds number": Infinity})", R"(write "inf")"));
  EXPECT_EQ(read(R"({"Output/Directory": "\"null\""})").values.at("Output/Directory"), "null");
}

TEST(TreeFiles, EveryTruncation)
{
  for (const std::string text :
       {R"({"Mesh": {"Cells": "2, 3, 4"}})",
        "<ParameterHandler><Mesh><Cells>2, 3, 4</Cells></Mesh></ParameterHandler>"})
    for (std::size_t size = 1; size < text.size(); ++size)
      EXPECT_TRUE(file_refused(text.substr(0, size), "truncated")) << size;
}
