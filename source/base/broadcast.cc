#include <helicity_mhd/base/broadcast.h>
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/text_file.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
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
