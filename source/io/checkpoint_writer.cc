#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/io/checkpoint_format.h>
#include <helicity_mhd/io/checkpoint_writer.h>
#include <helicity_mhd/io/record_funnel.h>

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>

namespace helicity_mhd
{
namespace
{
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

/// Encodes this rank's cells from the @p first in the file's order, as many as a block holds.
void fill_block(RecordBlock &block,
                const std::size_t first,
                const checkpoint_format::Layout &layout,
                const Placement &placement,
                const CheckpointCells &cells)
{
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
void write_block(File &file, const checkpoint_format::Layout &layout, const RecordBlock &block)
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

void read_back(const std::filesystem::path &path)
try
{
  File file(temporary_path(path), O_RDONLY);
  file.drop_cache();
  const checkpoint_format::Layout layout = checkpoint_format::read_header(file).second;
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
  checkpoint_format::Layout &layout = encoded.second;
  MPI_Bcast(&layout, sizeof(layout), MPI_BYTE, 0, communicator);

  const std::filesystem::path temporary = temporary_path(path);
  try
  {
    std::optional<File> file;
    on_root(communicator, [&] {
      file.emplace(temporary, O_WRONLY | O_CREAT | O_TRUNC);
      file->write_at(0, encoded.first);
    });
    funnel_records(
      communicator,
      layout.record_size(),
      layout.records_per_block(),
      [&](RecordBlock &block, const std::size_t first) {
        fill_block(block, first, layout, placement, cells);
      },
      [&](const RecordBlock &block) { write_block(*file, layout, block); });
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
