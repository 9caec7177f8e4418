#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text_file.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <new>
#include <sstream>

namespace helicity_mhd
{
namespace
{
/// what() would be a screenful, with a stack trace.
std::string one_line(const dealii::ExceptionBase &exception)
{
  std::stringstream explanation;
  exception.print_info(explanation);

  std::string line;
  for (std::string word; explanation >> word;)
    line += ' ' + word;
  if (line.empty() || line == " (none)")
    line = ' ' + std::string(exception.get_exc_name());
  return "deal.II reports:" + line;
}

/// MPI counts in int, and may copy a message into buffers of its own.
constexpr std::size_t bytes_per_message = 1 << 24;

template <typename Container>
void resize_as_on_root(const MPI_Comm communicator, Container &container)
{
  std::uint64_t size = container.size();
  MPI_Bcast(&size, 1, MPI_UINT64_T, 0, communicator);
  on_all_ranks(communicator, [&] { container.resize(size); });
}
} // namespace

int rank_in(const MPI_Comm communicator)
{
  int rank;
  MPI_Comm_rank(communicator, &rank);
  return rank;
}

int n_ranks_in(const MPI_Comm communicator)
{
  int n_ranks;
  MPI_Comm_size(communicator, &n_ranks);
  return n_ranks;
}

Failure describe(const std::exception_ptr &exception)
{
  try
  {
    std::rethrow_exception(exception);
  }
  catch (const InputError &error)
  {
    return {2, error.what()};
  }
  catch (const dealii::ExceptionBase &error)
  {
    return {1, one_line(error)};
  }
  catch (const std::bad_alloc &)
  {
    return {1, "Out of memory. Use more nodes, fewer cells or a lower degree."};
  }
  catch (const std::exception &error)
  {
    return {1, error.what()};
  }
  catch (...)
  {
    return {1, "A library threw an exception of unknown type."};
  }
}

Failure first_failure(const MPI_Comm communicator, Failure local)
{
  const int n_ranks = n_ranks_in(communicator);
  int first = local.status != 0 ? rank_in(communicator) : n_ranks;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, communicator);
  if (first == n_ranks)
    return {};

  int status_and_length[] = {local.status, static_cast<int>(local.message.size())};
  MPI_Bcast(status_and_length, 2, MPI_INT, first, communicator);
  const auto [status, length] = status_and_length;
  local.message.resize(length);
  MPI_Bcast(local.message.data(), length, MPI_CHAR, first, communicator);
  return {status, local.message};
}

void on_all_ranks(const MPI_Comm communicator, const std::function<void()> &action)
{
  Failure failure;
  try
  {
    action();
  }
  catch (...)
  {
    failure = describe(std::current_exception());
  }

  failure = first_failure(communicator, failure);
  if (failure.status == 2)
    throw InputError(failure.message);
  if (failure.status != 0)
    throw CollectiveError(failure.message);
}

void on_root(const MPI_Comm communicator, const std::function<void()> &action)
{
  on_all_ranks(communicator, [&] {
    if (rank_in(communicator) == 0)
      action();
  });
}

void broadcast(const MPI_Comm communicator, std::string &text)
{
  resize_as_on_root(communicator, text);
  for (std::size_t done = 0; done < text.size(); done += bytes_per_message)
  {
    const int count = static_cast<int>(std::min(bytes_per_message, text.size() - done));
    MPI_Bcast(&text[done], count, MPI_CHAR, 0, communicator);
  }
}

void broadcast(const MPI_Comm communicator, std::vector<std::string> &texts)
{
  resize_as_on_root(communicator, texts);
  for (std::string &text : texts)
    broadcast(communicator, text);
}

std::string broadcast_text_file(const MPI_Comm communicator,
                                const std::filesystem::path &path,
                                const std::uintmax_t max_bytes)
{
  std::string text;
  on_root(communicator, [&] { text = read_data_file(path, max_bytes); });
  broadcast(communicator, text);
  return text;
}
} // namespace helicity_mhd
