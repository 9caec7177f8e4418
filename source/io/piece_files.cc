#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/io/file.h>
#include <helicity_mhd/io/piece_files.h>

#include <fcntl.h>
#include <unistd.h>

#include <cstdint>
#include <limits>
#include <optional>

namespace helicity_mhd
{
namespace
{
std::uint64_t largest(const MPI_Comm communicator, std::uint64_t value)
{
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_MAX, communicator);
  return value;
}

/// The ranks of one file, and on the first of them, that file while it is incomplete.
class Team
{
public:
  Team(const MPI_Comm communicator, const int group, const PieceFile &target)
    : communicator(communicator)
    , target(target)
  {
    MPI_Comm_split(communicator, group, 0, &team);
  }

  Team(const Team &) = delete;

  ~Team()
  {
    if (file)
      ::unlink(temporary_path(target.path).c_str());
    MPI_Comm_free(&team);
  }

  void add(std::string piece)
  {
    // With the room taken now, receiving cannot fail while others wait.
    const std::uint64_t longest = largest(team, piece.size());
    on_all_ranks(communicator, [&] {
      if (longest > std::numeric_limits<int>::max())
        throw std::length_error("A piece of a snapshot is too long for one message.");
      if (rank_in(team) == 0)
        piece.reserve(longest);
    });

    // After a failure, the writer still receives to the end.
    std::exception_ptr failure;
    if (rank_in(team) > 0)
      MPI_Ssend(piece.data(), static_cast<int>(piece.size()), MPI_CHAR, 0, 0, team);
    else
      for (int rank = 0; rank < n_ranks_in(team); ++rank)
        try
        {
          if (rank > 0)
            receive(rank, piece);
          if (!failure && !piece.empty())
            append(piece);
        }
        catch (...)
        {
          failure = std::current_exception();
        }
    on_all_ranks(communicator, [&] {
      if (failure)
        std::rethrow_exception(failure);
    });
  }

  void finish()
  {
    on_all_ranks(communicator, [&] {
      if (!file)
        return;
      file->append(target.closing);
      file->sync();
      move_into_place(target.path);
      file.reset();
    });
  }

private:
  void receive(const int rank, std::string &piece) const
  {
    MPI_Status status;
    int size = 0;
    MPI_Probe(rank, 0, team, &status);
    MPI_Get_count(&status, MPI_CHAR, &size);
    piece.resize(size);
    MPI_Recv(piece.data(), size, MPI_CHAR, rank, 0, team, MPI_STATUS_IGNORE);
  }

  void append(const std::string &piece)
  {
    if (!file)
      file.emplace(temporary_path(target.path), O_WRONLY | O_CREAT | O_TRUNC)
        .append(target.opening);
    file->append(piece);
  }

  MPI_Comm communicator, team = MPI_COMM_NULL;
  const PieceFile &target;
  std::optional<File> file;
};
} // namespace

void write_pieces(const MPI_Comm communicator,
                  const int group,
                  const PieceFile &file,
                  const std::size_t n_pieces,
                  const std::function<std::string(std::size_t)> &make_piece)
{
  Team team(communicator, group, file);
  for (std::uint64_t round = 0, n_rounds = largest(communicator, n_pieces); round < n_rounds;
       ++round)
  {
    std::string piece;
    on_all_ranks(communicator, [&] {
      if (round < n_pieces)
        piece = make_piece(round);
    });
    team.add(std::move(piece));
  }
  team.finish();
}
} // namespace helicity_mhd
