#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/io/checkpoint_store.h>
#include <helicity_mhd/io/file_names.h>

#include <fcntl.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
/// What is wrong with the file, or an empty string. Each rank reads a slice. A file that cannot
/// be read at all is an error, not damage: it may be good again tomorrow.
std::string find_damage(const MPI_Comm communicator,
                        const std::filesystem::path &path,
                        const std::optional<std::uint64_t> step)
{
  Failure damage;
  on_all_ranks(communicator, [&] {
    try
    {
      const File file(path, O_RDONLY);
      const auto [header, layout] = checkpoint_format::read_header(file);
      if (step && header.step != step)
        throw checkpoint_format::Damaged("it holds step " + std::to_string(header.step));

      const int rank = rank_in(communicator), n_ranks = n_ranks_in(communicator);
      verify_records(
        file, layout, layout.n_records * rank / n_ranks, layout.n_records * (rank + 1) / n_ranks);
    }
    catch (const checkpoint_format::Damaged &error)
    {
      damage = {1, error.what()};
    }
    catch (const checkpoint_format::Unsupported &error)
    {
      throw InputError("Cannot resume from '" + path.string() + "': " + error.what() + ".");
    }
  });
  return first_failure(communicator, damage).message;
}
} // namespace

CheckpointStore::CheckpointStore(const MPI_Comm communicator, std::filesystem::path directory)
  : communicator(communicator)
  , directory(std::move(directory))
{}

std::optional<Checkpoint> CheckpointStore::open_newest()
{
  std::vector<std::uint64_t> steps;
  on_root(communicator, [&] { steps = steps_newest_first(); });
  int n_steps = steps.size();
  MPI_Bcast(&n_steps, 1, MPI_INT, 0, communicator);
  steps.resize(n_steps);
  MPI_Bcast(steps.data(), n_steps, MPI_UINT64_T, 0, communicator);

  damaged_steps.clear();
  damage_reports.clear();
  std::optional<Checkpoint> checkpoint;
  for (const std::uint64_t step : steps)
  {
    const std::filesystem::path path = directory / file_names::checkpoint(step);
    const std::string damage = find_damage(communicator, path, step);
    if (damage.empty())
    {
      on_all_ranks(communicator, [&] { checkpoint.emplace(path); });
      for (std::string &report : damage_reports)
        report += " Falling back to step " + std::to_string(step) + ".";
      return checkpoint;
    }
    damaged_steps.insert(step);
    damage_reports.push_back("The checkpoint '" + path.string() + "' is damaged: " + damage + ".");
  }

  if (steps.empty())
    return std::nullopt;
  std::string message = "There is no good checkpoint to resume from.";
  for (const std::string &report : damage_reports)
    message += "\n  " + report;
  throw std::runtime_error(message +
                           "\nRestore one from a backup, or start again with --overwrite.");
}

std::filesystem::path CheckpointStore::write(const CheckpointHeader &header,
                                             const CheckpointCells &cells)
{
  const std::filesystem::path path = directory / file_names::checkpoint(header.step);
  write_checkpoint(communicator, path, header, cells);
  damaged_steps.erase(header.step);
  on_root(communicator, [&] { remove_superseded(header.step); });
  return path;
}

std::vector<std::uint64_t> CheckpointStore::steps_newest_first() const
{
  std::vector<std::uint64_t> steps;
  for (const std::string &name : file_names::list(directory))
    if (const auto step = file_names::checkpoint_step(name))
      steps.push_back(*step);
  std::sort(steps.rbegin(), steps.rend());
  return steps;
}

void CheckpointStore::remove_superseded(const std::uint64_t new_step) const
{
  // Damaged files, and those of later steps that a fallback left behind, do not count as kept.
  unsigned int n_kept = 0;
  for (const std::uint64_t step : steps_newest_first())
    if (step <= new_step && damaged_steps.count(step) == 0 && n_kept < 2)
      ++n_kept;
    else
      remove_file(directory / file_names::checkpoint(step));
}

Checkpoint open_checkpoint(const MPI_Comm communicator,
                           const std::filesystem::path &path,
                           const std::function<void(const std::string &)> &warn)
try
{
  int is_directory = 0;
  on_root(communicator, [&] {
    is_directory = std::filesystem::is_directory(path);
    if (!is_directory && !is_regular_file(path))
      throw InputError("there is no directory or file '" + path.string() + "'.");
  });
  MPI_Bcast(&is_directory, 1, MPI_INT, 0, communicator);

  std::optional<Checkpoint> checkpoint;
  if (is_directory)
  {
    CheckpointStore store(communicator, path);
    if (!(checkpoint = store.open_newest()))
      throw InputError("'" + path.string() + "' holds no checkpoint.");
    std::for_each(store.warnings().begin(), store.warnings().end(), warn);
  }
  else if (const std::string damage = find_damage(communicator, path, {}); !damage.empty())
    throw InputError("'" + path.string() + "' is no good checkpoint: " + damage + ".");
  else
    on_all_ranks(communicator, [&] { checkpoint.emplace(path); });
  return *checkpoint;
}
catch (const std::runtime_error &error)
{
  throw InputError(error.what());
}
} // namespace helicity_mhd
