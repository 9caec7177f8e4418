#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/io/file.h>
#include <helicity_mhd/io/file_names.h>
#include <helicity_mhd/io/piece_files.h>
#include <helicity_mhd/io/time_series.h>
#include <helicity_mhd/io/vtu.h>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>
#include <sstream>

namespace helicity_mhd
{
namespace
{
/// The value of an XML attribute in @p line, or an empty string.
std::string attribute(const std::string &line, const std::string &name)
{
  const std::string opening = ' ' + name + "=\"";
  const std::size_t position = line.find(opening);
  if (position == std::string::npos)
    return "";
  const std::size_t begin = position + opening.size();
  return line.substr(begin, line.find('"', begin) - begin);
}

/// Which of a snapshot's files a rank writes to. Neighbours share one, and none is empty.
struct Files
{
  Files(const MPI_Comm communicator,
        const std::uint64_t n_cells,
        const std::uint64_t cells_per_piece)
  {
    std::uint64_t end = 0, total = 0;
    MPI_Scan(&n_cells, &end, 1, MPI_UINT64_T, MPI_SUM, communicator);
    MPI_Allreduce(&n_cells, &total, 1, MPI_UINT64_T, MPI_SUM, communicator);
    const std::uint64_t n_shares = std::min<std::uint64_t>(
      TimeSeries::max_files, (total + cells_per_piece - 1) / cells_per_piece);
    const std::uint64_t share = n_cells > 0 ? (end - n_cells + n_cells / 2) * n_shares / total : 0;

    std::array<int, TimeSeries::max_files> is_taken{};
    is_taken[share] = n_cells > 0;
    MPI_Allreduce(MPI_IN_PLACE, is_taken.data(), is_taken.size(), MPI_INT, MPI_MAX, communicator);
    own = std::accumulate(is_taken.begin(), is_taken.begin() + share, 0);
    count = std::accumulate(is_taken.begin(), is_taken.end(), 0);
  }

  int own, count;
};
} // namespace

TimeSeries::TimeSeries(const MPI_Comm communicator,
                       std::filesystem::path output_directory,
                       const std::optional<std::uint64_t> resumed_step,
                       const std::size_t points_per_piece)
  : communicator(communicator)
  , directory(std::move(output_directory))
  , points_per_piece(points_per_piece)
{
  on_root(communicator, [&] {
    if (std::filesystem::exists(directory / file_names::time_series))
    {
      if (resumed_step)
        read_index(*resumed_step);
      write_index();
    }

    for (const std::string &name : file_names::list(directory))
      if (const auto step = file_names::snapshot_step(name))
        if (!resumed_step || *step > *resumed_step)
          remove_file(directory / name);
  });
}

void TimeSeries::write(const std::uint64_t step, const double time, const Snapshot &snapshot)
{
  int is_listed = time_of_step.count(step);
  MPI_Bcast(&is_listed, 1, MPI_INT, 0, communicator);
  if (is_listed)
    return;

  const std::vector<PointArray> arrays = choose_precision(communicator, snapshot, time);
  const std::size_t cells_per_piece =
    std::max<std::size_t>(1, points_per_piece / snapshot.points_per_cell());
  const Files files(communicator, snapshot.n_cells, cells_per_piece);

  on_root(communicator,
          [&] { std::filesystem::create_directory(directory / file_names::snapshots); });

  write_pieces(communicator,
               files.own,
               {directory / file_names::snapshot_piece(step, files.own),
                vtu_opening(snapshot.degree, time),
                vtu_closing},
               (snapshot.n_cells + cells_per_piece - 1) / cells_per_piece,
               [&](const std::size_t piece) {
                 const std::size_t begin = piece * cells_per_piece;
                 return vtu_piece(
                   snapshot, arrays, begin, std::min(begin + cells_per_piece, snapshot.n_cells));
               });

  on_root(communicator, [&] {
    std::vector<std::string> pieces;
    for (int piece = 0; piece < files.count; ++piece)
      pieces.push_back(std::filesystem::path(file_names::snapshot_piece(step, piece)).filename());
    replace_file(directory / file_names::snapshot(step), pvtu_record(snapshot, arrays, pieces));

    time_of_step[step] = time;
    write_index();
  });
}

void TimeSeries::read_index(const std::uint64_t last_step)
{
  std::istringstream index(read_file(directory / file_names::time_series));
  for (std::string line; std::getline(index, line);)
    if (const auto step = file_names::snapshot_step(attribute(line, "file")))
      if (*step <= last_step)
        time_of_step[*step] = std::strtod(attribute(line, "timestep").c_str(), nullptr);
}

void TimeSeries::write_index() const
{
  // The paths are relative and made of our own names, so nothing in them needs escaping.
  std::string index = "<?xml version=\"1.0\"?>\n"
                      "<VTKFile type=\"Collection\" version=\"0.1\">\n"
                      "  <Collection>\n";
  for (const auto &[step, time] : time_of_step)
    index += fmt::format("    <DataSet timestep=\"{:.17g}\" part=\"0\" file=\"{}\"/>\n",
                         time,
                         file_names::snapshot(step));
  replace_file(directory / file_names::time_series, index + "  </Collection>\n</VTKFile>\n");
}
} // namespace helicity_mhd
