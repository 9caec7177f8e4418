#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/io/run_and_report.h>
#include <helicity_mhd/simulation/plugin_files.h>
#include <helicity_mhd/simulation/run.h>

#include <deal.II/base/mpi.h>

namespace helicity_mhd
{
namespace
{
constexpr char version[] =
  "helicity_mhd " HELICITY_MHD_QUOTE(HELICITY_MHD_VERSION) " ("
#ifdef HELICITY_MHD_COMMIT
                                                           "commit " HELICITY_MHD_COMMIT ", "
#endif
                                                           "deal.II " DEAL_II_PACKAGE_VERSION ")";

/// Rank 0 alone opens the files, since a pipe can be read only once. The others get their texts.
Input read_input_once(const CommandLine &command, MPI_Comm communicator)
{
  Input input;
  std::vector<std::string> texts;
  on_root(communicator, [&] {
    input = read_input(command, [&](const std::filesystem::path &path) {
      return texts.emplace_back(load_parameter_file(path));
    });
  });
  broadcast(communicator, texts);
  on_all_ranks(communicator, [&] {
    std::size_t next = 0;
    if (rank_in(communicator) > 0)
      input = read_input(command, [&](const std::filesystem::path &) { return texts.at(next++); });
  });
  return input;
}

int execute(const int argc, const char *const *argv, MPI_Comm communicator, Log &log)
{
  const CommandLine command = parse_command_line(argc, argv);
  const auto print = [&](const std::string &text) {
    if (rank_in(communicator) == 0)
      std::cout << text << std::flush;
    return done;
  };
  if (command.help)
    return print(help_text());
  if (command.version)
    return print(version + std::string("\n"));
  on_all_ranks(communicator, [&] {
    for (const std::filesystem::path &file : command.plugins)
      load_plugin_file(file);
  });
  if (command.print_reference)
    return print(parameter_reference_markdown());

  const Input input = read_input_once(command, communicator);
  if (command.print_parameters)
    return print(input.echo);

  log.print(version);
  for (const std::string &warning : input.warnings)
    log.print("Warning: " + warning);
  using Mode = OutputDirectory::Mode;
  const Mode mode = command.resume      ? Mode::resume
                    : command.overwrite ? Mode::overwrite
                                        : Mode::fresh;
  return (command.validate ? validate : run)(input, mode, communicator, log);
}
} // namespace
} // namespace helicity_mhd

int main(int argc, char **argv)
{
  // The options are ours alone: PETSc, which deal.II starts, would act on some of them.
  int no_options = 1;
  std::array<char *, 2> name{{argv[0], nullptr}};
  char **name_only = name.data();
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(no_options, name_only, /*max_num_threads=*/1);

  helicity_mhd::Log log(MPI_COMM_WORLD);
  return helicity_mhd::run_and_report(
    MPI_COMM_WORLD, log, [&] { return helicity_mhd::execute(argc, argv, MPI_COMM_WORLD, log); });
}
