// Any bytes give either an InputError or parameters that their echo reproduces. The byte 1 divides
// the input into the parameter file, the one file that it can include, and command-line arguments.

#include <helicity_mhd/parameters/errors.h>
#include <helicity_mhd/parameters/reader.h>
#include <helicity_mhd/parameters/text_file.h>

#include <cstdint>
#include <cstdlib>
#include <optional>
#include <sstream>

namespace
{
using namespace helicity_mhd;

std::optional<Input> try_to_read(const std::vector<std::string> &parts)
try
{
  std::vector<const char *> arguments = {"helicity_mhd", "run.prm"};
  for (std::size_t i = 2; i < parts.size(); ++i)
    arguments.push_back(parts[i].c_str());

  const Input input =
    read_input(parse_command_line(arguments.size(), arguments.data()),
               [&](const std::filesystem::path &path) { return parts[path != "run.prm"]; });
  const Parameters &parameters = input.parameters;
  for (const Formula &formula : {parameters.physics.body_force,
                                 parameters.initial_conditions.velocity,
                                 parameters.mesh.adaptivity.formula})
    formula.vector_value({{0.3, -0.7, 2}}, 5);
  return input;
}
catch (const InputError &)
{
  return {};
}
} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  std::vector<std::string> parts;
  std::istringstream bytes(std::string(data, data + size));
  for (std::string part; std::getline(bytes, part, '\1');)
    parts.push_back(decode_text(part));
  parts.resize(std::max<std::size_t>(parts.size(), 2));

  if (const std::optional<Input> input = try_to_read(parts))
  {
    const std::optional<Input> again = try_to_read({input->echo, ""});
    if (!again || again->values != input->values)
      std::abort();
  }
  return 0;
}
