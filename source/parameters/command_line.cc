#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/parameters/command_line.h>
#include <helicity_mhd/parameters/path_text.h>

#include <map>

namespace helicity_mhd
{
namespace
{
const std::map<std::string, bool CommandLine::*> flags = {
  {"--resume", &CommandLine::resume},
  {"--overwrite", &CommandLine::overwrite},
  {"--validate", &CommandLine::validate},
  {"--help", &CommandLine::help},
  {"-h", &CommandLine::help},
  {"--version", &CommandLine::version},
  {"--print-parameters", &CommandLine::print_parameters},
  {"--print-reference", &CommandLine::print_reference}};

[[noreturn]] void refuse_option(const std::string &option)
{
  if (flags.count(option))
    throw InputError(option + " takes no value");

  std::vector<std::string> names = {"--set", "--output", "--plugin"};
  for (const auto &flag : flags)
    names.push_back(flag.first);
  throw InputError("unknown option " + text::quote(option) + "; the nearest is " +
                   text::nearest(option, names) + ", and --help lists all");
}
} // namespace

CommandLine parse_command_line(const int argc, const char *const *argv)
{
  CommandLine command_line;
  for (int i = 1; i < argc; ++i)
  {
    const std::string argument = argv[i];
    const std::string option = argument.substr(0, argument.find('='));
    if (flags.count(argument))
      command_line.*flags.at(argument) = true;
    else if (option == "--set" || option == "--output" || option == "--plugin")
    {
      std::string value;
      if (option != argument)
        value = argument.substr(option.size() + 1);
      else if (i + 1 < argc && !text::starts_with(argv[i + 1], "--"))
        value = argv[++i];
      if (value.empty())
        throw InputError(option + " needs a value");
      if (option == "--plugin")
        command_line.plugins.emplace_back(value);
      else
        command_line.overrides.push_back(
          option == "--set" ? value : "Output/Directory=" + quote_path(value));
    }
    else if (text::starts_with(text::plain(argument), "-"))
      refuse_option(option);
    else if (argument.empty())
      throw InputError("an argument is empty");
    else if (!command_line.file.empty())
      throw InputError("expected one parameter file, found " +
                       text::quote(command_line.file.string()) + " and " + text::quote(argument) +
                       "; an option's value needs quotes if it has spaces");
    else
      command_line.file = argument;
  }

  if (command_line.resume && command_line.overwrite)
    throw InputError("--resume continues an earlier run and --overwrite replaces it: choose one");
  if (command_line.file.empty() && !command_line.help && !command_line.version &&
      !command_line.print_parameters && !command_line.print_reference)
    throw InputError("no parameter file was given; --help shows the usage");
  return command_line;
}

std::string help_text()
{
  return R"(Usage: [mpirun -np N] helicity_mhd FILE.prm [OPTION...]

Solves incompressible MHD, conserving energy, magnetic helicity and cross helicity.
The parameter file may also be JSON or XML.

  --set "Mesh/Cells=32, 32, 32"  Override one parameter; may be repeated
  --output DIR                   The same as setting Output/Directory
  --plugin FILE.so               Load your own terms, cases, diagnostics or models; may be
                                 repeated
  --resume                       Continue from the newest good checkpoint in the output
                                 directory, or start if there is no run there
  --overwrite                    Replace the files of an earlier run
  --validate                     Check the parameters, mesh and initial data, and say
                                 what memory and ranks the run needs; take no step
  --print-parameters             Print the values in force as a parameter file with help
                                 texts; without FILE.prm, the defaults
  --print-reference              Print the parameter reference as Markdown
  --help, -h                     Print this text
  --version                      Print the version

Exit status: 0 done, 1 the run failed, 2 bad input, 3 stopped early with a checkpoint written.
)";
}
} // namespace helicity_mhd
