#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/io/file_names.h>
#include <helicity_mhd/io/stop_request.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>

namespace helicity_mhd
{
namespace
{
const auto program_start = std::chrono::steady_clock::now();

/// What a rank tells the others after a step.
enum Event : unsigned int
{
  got_sigterm = 1,
  got_sigint = 2,
  got_sigusr1 = 4,
  found_stop_file = 8,
  near_wall_time_limit = 16,
  time_for_checkpoint = 32
};

/// The stop file comes first: a job script reads the reason, and must not queue such a run again.
constexpr std::pair<Event, const char *> reasons[] = {
  {found_stop_file, "found the stop file"},
  {got_sigterm, "received SIGTERM"},
  {got_sigint, "received SIGINT"},
  {got_sigusr1, "received SIGUSR1"},
  {near_wall_time_limit, "the wall time limit is near"}};

std::atomic<unsigned int> pending_signals{0};
std::atomic<double> time_of_interrupt{0};
static_assert(std::atomic<double>::is_always_lock_free, "A signal handler must not lock.");

void note_signal(const int signal)
{
  const Event event = signal == SIGTERM ? got_sigterm : signal == SIGINT ? got_sigint : got_sigusr1;
  const bool is_repeated = pending_signals.fetch_or(event) & event;
  if (signal != SIGINT)
    return;

  // A second Ctrl-C means "now". Wrappers deliver a single one twice, hence the pause.
  constexpr double seconds_of_pause = 1;
  if (!is_repeated)
    time_of_interrupt = wall_seconds();
  else if (wall_seconds() > time_of_interrupt + seconds_of_pause)
  {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}
} // namespace

double wall_seconds()
{
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - program_start).count();
}

void StopRequest::catch_signals()
{
  struct sigaction action = {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  sigemptyset(&action.sa_mask);
  for (const int signal : {SIGTERM, SIGINT, SIGUSR1})
    sigaction(signal, &action, nullptr);
}

StopRequest::StopRequest(const MPI_Comm communicator,
                         const std::filesystem::path &directory,
                         const double wall_time_limit_in_seconds,
                         const double seconds_between_checkpoints,
                         std::function<double()> clock_to_use)
  : communicator(communicator)
  , stop_file(directory / file_names::stop)
  , wall_time_limit(wall_time_limit_in_seconds)
  , checkpoint_interval(seconds_between_checkpoints)
  , clock(std::move(clock_to_use))
  , last_call(clock())
  , last_checkpoint(last_call)
{
  catch_signals();
}

std::optional<std::string> StopRequest::reason()
{
  const double now = clock();
  longest_step = std::max(longest_step, now - last_call);
  last_call = now;

  unsigned int events = pending_signals.exchange(0);
  std::error_code ignored;
  if (rank_in(communicator) == 0 && std::filesystem::is_regular_file(stop_file, ignored))
  {
    std::filesystem::remove(stop_file, ignored);
    events |= found_stop_file;
  }
  // Going on takes the time of one more step, and as much again is left for the last output.
  if (now + 2 * longest_step >= wall_time_limit)
    events |= near_wall_time_limit;
  if (now - last_checkpoint >= checkpoint_interval)
    events |= time_for_checkpoint;

  MPI_Allreduce(MPI_IN_PLACE, &events, 1, MPI_UNSIGNED, MPI_BOR, communicator);

  is_checkpoint_due = events & time_for_checkpoint;
  for (const auto &[event, words] : reasons)
    if (events & event)
      return words;
  return std::nullopt;
}

void StopRequest::checkpoint_written()
{
  last_checkpoint = clock();
  is_checkpoint_due = false;
}
} // namespace helicity_mhd
