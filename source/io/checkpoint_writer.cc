#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/io/checkpoint_store.h>

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>

namespace helicity_mhd
{
namespace
{
using checkpoint_format::Layout;
using Numbers = std::vector<std::uint64_t>;

Numbers over_all_ranks(const MPI_Comm communicator, const MPI_Op operation, Numbers numbers)
{
  MPI_Allreduce(
    MPI_IN_PLACE, numbers.data(), numbers.size(), MPI_UINT64_T, operation, communicator);
  return numbers;
}

Numbers over_lower_ranks(const MPI_Comm communicator, const MPI_Op operation, const Numbers &own)
{
  Numbers result(own.size());
  MPI_Exscan(own.data(), result.data(), own.size(), MPI_UINT64_T, operation, communicator);
  return rank_in(communicator) == 0 ? Numbers(own.size()) : result;
}

/// Where this rank's cells go in the sorted file.
struct Placement
{
  Placement(const MPI_Comm communicator, const std::vector<CellKey> &keys)
    : order(keys.size())
  {
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](auto a, auto b) { return keys[a] < keys[b]; });

    const std::uint64_t own_last = keys.empty() ? 0 : keys[order.back()].coarse_cell;
    const std::uint64_t n_coarse_cells = over_all_ranks(communicator, MPI_MAX, {own_last})[0] + 1;
    Numbers counts(n_coarse_cells), path_ends(n_coarse_cells);
    for (const std::size_t i : order)
    {
      ++counts[keys[i].coarse_cell];
      path_ends[keys[i].coarse_cell] = keys[i].path + 1;
    }

    Numbers next_record = over_lower_ranks(communicator, MPI_SUM, counts);
    const Numbers totals = over_all_ranks(communicator, MPI_SUM, counts);
    for (std::uint64_t coarse_cell = 0; coarse_cell < n_coarse_cells; ++coarse_cell)
    {
      next_record[coarse_cell] += n_records;
      n_records += totals[coarse_cell];
    }

    // An unsorted file would be found out only when it is needed.
    path_ends = over_lower_ranks(communicator, MPI_MAX, path_ends);
    on_all_ranks(communicator, [&] {
      for (const std::size_t i : order)
      {
        const CellKey &key = keys[i];
        if (key.path < path_ends[key.coarse_cell])
          throw std::logic_error("The cells of a checkpoint are repeated or not in rank order.");
        path_ends[key.coarse_cell] = key.path + 1;
        records.push_back(next_record[key.coarse_cell]++);
      }
    });
  }

  std::vector<std::size_t> order; ///< The cell order[i] becomes record records[i].
  Numbers records;
  std::uint64_t n_records = 0;
};

/// Records of one size, and the place of each in their file.
struct RecordBlock
{
  Numbers places;
  std::string bytes;
};

/// Encodes this rank's cells from the @p first in the file's order, as many as a block holds.
void fill_block(RecordBlock &block,
                const std::size_t first,
                const Layout &layout,
                const Placement &placement,
                const CheckpointCells &cells)
{
  block.places.clear();
  block.bytes.clear();
  std::vector<double> values(layout.values_per_cell);
  const std::size_t end = std::min(first + layout.records_per_block(), placement.order.size());
  for (std::size_t i = first; i < end; ++i)
  {
    cells.get_values(placement.order[i], values.data());
    append_record(block.bytes, layout, cells.keys[placement.order[i]], values.data());
    block.places.push_back(placement.records[i]);
  }
}

/// With one call for each run of consecutive records.
void write_block(File &file, const Layout &layout, const RecordBlock &block)
{
  const Numbers &places = block.places;
  const std::size_t size = layout.record_size();
  for (std::size_t begin = 0, end = 1; end <= places.size(); ++end)
    if (end == places.size() || places[end] != places[end - 1] + 1)
    {
      file.write_at(layout.offset_of(places[begin]),
                    std::string_view(block.bytes).substr(begin * size, (end - begin) * size));
      begin = end;
    }
}

void send(const MPI_Comm channel, const RecordBlock &block)
{
  // A synchronous send waits for its turn, so blocks cannot pile up on rank 0.
  MPI_Ssend(block.places.data(), block.places.size(), MPI_UINT64_T, 0, 0, channel);
  MPI_Send(block.bytes.data(), block.bytes.size(), MPI_BYTE, 0, 0, channel);
}

/// Returns false for the empty block that ends a rank's records.
bool receive(const MPI_Comm channel, const int rank, const std::size_t size, RecordBlock &block)
{
  MPI_Status status;
  int count;
  MPI_Probe(rank, 0, channel, &status);
  MPI_Get_count(&status, MPI_UINT64_T, &count);
  block.places.resize(count);
  block.bytes.resize(count * size);
  MPI_Recv(block.places.data(), count, MPI_UINT64_T, rank, 0, channel, MPI_STATUS_IGNORE);
  MPI_Recv(block.bytes.data(), block.bytes.size(), MPI_BYTE, rank, 0, channel, MPI_STATUS_IGNORE);
  return count > 0;
}

/// Passes the records of all ranks to @p file on rank 0, while no rank holds more than a block.
void write_records(const MPI_Comm communicator,
                   std::optional<File> &file,
                   const Layout &layout,
                   const Placement &placement,
                   const CheckpointCells &cells)
{
  // With the room taken now, receiving cannot fail while others wait.
  RecordBlock block;
  on_all_ranks(communicator, [&] {
    block.places.reserve(layout.records_per_block());
    block.bytes.reserve(layout.records_per_block() * layout.record_size());
  });

  // A rank that has failed does no more work, but still sends or receives to the end.
  std::exception_ptr failure;
  const auto attempt = [&](const auto &work) {
    try
    {
      if (!failure)
        work();
    }
    catch (...)
    {
      failure = std::current_exception();
    }
  };

  MPI_Comm channel;
  MPI_Comm_dup(communicator, &channel);
  const bool is_root = rank_in(channel) == 0;
  for (std::size_t first = 0; first < cells.keys.size() && !failure;
       first += layout.records_per_block())
    attempt([&] {
      fill_block(block, first, layout, placement, cells);
      is_root ? write_block(*file, layout, block) : send(channel, block);
    });

  if (is_root)
    for (int rank = 1; rank < n_ranks_in(channel); ++rank)
      while (receive(channel, rank, layout.record_size(), block))
        attempt([&] { write_block(*file, layout, block); });
  else
    send(channel, {});
  MPI_Comm_free(&channel);

  on_all_ranks(communicator, [&] {
    if (failure)
      std::rethrow_exception(failure);
  });
}

void read_back(const std::filesystem::path &path)
try
{
  File file(temporary_path(path), O_RDONLY);
  file.drop_cache();
  const Layout layout = checkpoint_format::read_header(file).second;
  verify_records(file, layout, 0, layout.n_records);
}
catch (const checkpoint_format::Damaged &error)
{
  throw std::runtime_error(
    fmt::format("Cannot write '{}': it reads back damaged, as {}. Earlier checkpoints are kept.",
                path.string(),
                error.what()));
}
} // namespace

void write_checkpoint(const MPI_Comm communicator,
                      const std::filesystem::path &path,
                      const CheckpointHeader &header,
                      const CheckpointCells &cells)
{
  const Placement placement(communicator, cells.keys);

  // Rank 0's header counts: a wall time among the numbers would differ between ranks.
  auto encoded = checkpoint_format::encode_header(header, placement.n_records);
  Layout &layout = encoded.second;
  MPI_Bcast(&layout, sizeof(layout), MPI_BYTE, 0, communicator);

  const std::filesystem::path temporary = temporary_path(path);
  try
  {
    std::optional<File> file;
    on_root(communicator, [&] {
      file.emplace(temporary, O_WRONLY | O_CREAT | O_TRUNC);
      file->write_at(0, encoded.first);
    });
    write_records(communicator, file, layout, placement, cells);
    on_root(communicator, [&] {
      file->sync();
      file.reset();
      read_back(path);
      move_into_place(path);
    });
  }
  catch (...)
  {
    // On a full disk, this makes room for the message in the log.
    std::error_code ignored;
    if (rank_in(communicator) == 0)
      std::filesystem::remove(temporary, ignored);
    throw;
  }
}
} // namespace helicity_mhd
