#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/io/file_names.h>
#include <helicity_mhd/io/output_directory.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <thread>

namespace helicity_mhd
{
namespace
{
namespace fs = std::filesystem;

bool is_result(const std::string &name)
{
  using namespace file_names;
  for (const char *fixed :
       {diagnostics, convergence, minres, time_series, parameters, file_names::log})
    if (name == fixed)
      return true;
  return checkpoint_step(name) || snapshot_step(name);
}

/// Whether a run was killed while it wrote this file.
bool is_unfinished_result(const std::string &name)
{
  const fs::path finished = fs::path(name).replace_extension();
  return name == temporary_path(finished) && is_result(finished);
}

void refuse_earlier_run(const fs::path &directory)
{
  for (const std::string &name : file_names::list(directory))
    if (is_result(name))
      throw InputError("The output directory '" + directory.string() + "' holds an earlier run (" +
                       name +
                       "). Add --resume to continue it or --overwrite to replace it, or choose "
                       "another directory with --output.");
}

bool has_checkpoint(const std::vector<std::string> &names)
{
  return std::any_of(names.begin(), names.end(), file_names::checkpoint_step);
}

/// Users have a log.txt or a parameters.prm of their own. Every run leaves its lock file.
void refuse_foreign_files(const fs::path &directory)
{
  const std::vector<std::string> names = file_names::list(directory);
  if (fs::exists(directory / file_names::lock) || has_checkpoint(names))
    return;
  if (const auto name = std::find_if(names.begin(), names.end(), is_result); name != names.end())
    throw InputError("The output directory '" + directory.string() + "' holds a " + *name +
                     " but no run of this program, so neither --resume nor --overwrite will "
                     "replace it. Move it, or choose another directory with --output.");
}

/// Starting again from step 0 would erase results that took any time to compute.
void refuse_lost_checkpoints(const fs::path &directory)
{
  if (fs::exists(directory / file_names::has_checkpointed) &&
      fs::exists(directory / file_names::diagnostics) &&
      !has_checkpoint(file_names::list(directory)))
    throw std::runtime_error("The checkpoints of the run in '" + directory.string() +
                             "' are gone. Restore one from a backup, or start again with "
                             "--overwrite.");
}

void refuse_unwritable(const fs::path &directory)
{
  std::error_code ignored;
  fs::path existing = fs::absolute(directory);
  while (!fs::exists(fs::symlink_status(existing, ignored)) && existing.has_relative_path())
    existing = existing.parent_path();

  const std::string problem = "Cannot write to the output directory '" + directory.string() + "': ";
  if (!fs::is_directory(existing, ignored))
    throw std::runtime_error(problem + "'" + existing.string() + "' is not a directory");
  if (::access(existing.c_str(), W_OK | X_OK) != 0)
    throw std::runtime_error(problem + std::strerror(errno));
}

void remove_earlier_run(const fs::path &directory)
{
  // In this order, being killed halfway leaves no checkpoint without its rows, and no index
  // without its snapshots.
  const std::vector<std::string> names = file_names::list(directory);
  remove_file(directory / file_names::has_checkpointed);
  for (const std::string &name : names)
    if (file_names::checkpoint_step(name))
      remove_file(directory / name);
  remove_file(directory / file_names::time_series);
  for (const std::string &name : names)
    if (is_result(name))
      remove_file(directory / name);
}
} // namespace

OutputDirectory::OutputDirectory(const MPI_Comm communicator,
                                 fs::path path,
                                 const Mode mode,
                                 const std::chrono::milliseconds patience)
  : communicator(communicator)
  , directory(std::move(path))
{
  check(communicator, directory, mode);
  on_root(communicator, [&] {
    std::error_code error;
    fs::create_directories(directory, error);
    if (error)
      throw std::system_error(error,
                              "Cannot create the output directory '" + directory.string() + "'");
    acquire_lock(patience);

    // Another run may have come and gone while we waited.
    if (mode == Mode::fresh)
      refuse_earlier_run(directory);
    if (mode == Mode::overwrite)
      remove_earlier_run(directory);
    const std::vector<std::string> names = file_names::list(directory);
    for (const std::string &name : names)
      if (is_unfinished_result(name))
        remove_file(directory / name);
    if (!has_checkpoint(names))
      remove_file(directory / file_names::has_checkpointed);
  });
}

void OutputDirectory::check(const MPI_Comm communicator, const fs::path &path, const Mode mode)
{
  on_root(communicator, [&] {
    if (path.empty())
      throw InputError("The name of the output directory is empty.");
    refuse_unwritable(path);
    refuse_foreign_files(path);
    if (mode == Mode::fresh)
      refuse_earlier_run(path);
    if (mode == Mode::resume)
      refuse_lost_checkpoints(path);
  });
}

void OutputDirectory::write(const std::string &name, const std::string &content) const
{
  on_root(communicator, [&] { replace_file(directory / name, content); });
}

void OutputDirectory::note_checkpoint() const
{
  on_root(communicator,
          [&] { File(directory / file_names::has_checkpointed, O_WRONLY | O_CREAT); });
}

void OutputDirectory::acquire_lock(const std::chrono::milliseconds patience)
{
  // The kernel drops the lock with the process. The file is never removed: two runs could then
  // each lock their own file of that name.
  lock.emplace(directory / file_names::lock, O_RDWR | O_CREAT);

  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (::flock(lock->descriptor(), LOCK_EX | LOCK_NB) != 0)
  {
    if (errno != EWOULDBLOCK && errno != EINTR)
    {
      lock_warning = "The file system cannot lock '" + directory.string() +
                     "', so nothing keeps a second run from writing there.";
      return;
    }
    if (std::chrono::steady_clock::now() >= deadline)
      throw std::runtime_error("The output directory '" + directory.string() +
                               "' is in use by another run. Wait for it to end, or choose "
                               "another directory with --output.");
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
}
} // namespace helicity_mhd
