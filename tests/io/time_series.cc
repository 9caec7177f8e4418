#include "support.h"

#include <helicity_mhd/io/time_series.h>

#include <cmath>

namespace helicity_mhd::test
{
namespace
{
/// Five bent cells in a row, none of them on rank 0 if there are other ranks.
/// read_snapshots.py has the same formulas.
Snapshot bent_row(const unsigned int degree, const double length = 1, const double size = 1)
{
  const int n_owners = std::max(1, n_ranks_in(world) - 1);
  const int owner = rank_in(world) - (n_ranks_in(world) - n_owners);
  const int first = 5 * owner / n_owners;

  Snapshot snapshot;
  snapshot.degree = degree;
  snapshot.fields = {{"pressure", 1}, {"velocity", 3}, {"cell", 1}};
  snapshot.n_cells = owner < 0 ? 0 : 5 * (owner + 1) / n_owners - first;
  snapshot.sample_cell = [=](const std::size_t cell, double *coordinates, double *values) {
    const unsigned int m = degree + 1, n = m * m * m;
    for (unsigned int point = 0; point < n; ++point)
    {
      const unsigned int i = point % m, j = point / m % m, k = point / m / m;
      const double x = first + cell + double(i) / degree;
      const double y = double(j) / degree, z = double(k) / degree;
      const double position[] = {x, y + x * z / 8, z};
      const double fields[] = {
        size * size * x * y * z, size * y, -size * z, 2 * size * x, double(first + cell)};
      for (unsigned int d = 0; d < 3; ++d)
        coordinates[d * n + point] = length * position[d];
      for (unsigned int c = 0; c < 5; ++c)
        values[c * n + point] = fields[c];
    }
  };
  return snapshot;
}

/// Changes one number of the last cell of the last rank. The rows are x, y, z and the components.
Snapshot with_number(Snapshot snapshot, const unsigned int row, const double number)
{
  if (is_last_rank())
    snapshot.sample_cell = [=](const std::size_t cell, double *coordinates, double *values) {
      snapshot.sample_cell(cell, coordinates, values);
      const std::size_t n = snapshot.points_per_cell();
      if (cell + 1 == snapshot.n_cells)
        (row < 3 ? coordinates[row * n] : values[(row - 3) * n]) = number;
    };
  return snapshot;
}
} // namespace

class Series : public InDirectory
{
protected:
  /// Whether VTK finds the right cells and values at exactly these times, given as time:degree
  /// or time:degree:length:size.
  bool vtk_reads(const std::string &entries) const
  {
    const std::string command = "/usr/bin/python3 '" SOURCE_DIR "/tests/io/read_snapshots.py' '" +
                                directory.string() + "' " + entries;
    bool is_right = true;
    on_root(world, [&] { is_right = std::system(command.c_str()) == 0; });
    return is_right;
  }
};

TEST_F(Series, VtkReadsAllDegrees)
{
  TimeSeries series(world, directory, std::nullopt, 130);
  for (unsigned int degree = 1; degree <= 4; ++degree)
    series.write(degree, degree / 10., bent_row(degree));
  EXPECT_TRUE(vtk_reads("0.1:1 0.2:2 0.3:3 0.4:4"));
}

TEST_F(Series, VtkReadsAnyScale)
{
  TimeSeries series(world, directory, std::nullopt, 130);
  series.write(1, 1, bent_row(1, 1e-9, 1e-50));
  series.write(2, 2, bent_row(2, 1e24, 1e30));
  series.write(3, 1e50, bent_row(3, 1e60, 1));
  EXPECT_TRUE(vtk_reads("1:1:1e-9:1e-50 2:2:1e24:1e30 1e50:3:1e60:1"));
}

TEST_F(Series, OneLargeValueMakesItsFieldDoubleInAllPieces)
{
  TimeSeries(world, directory, std::nullopt, 8).write(0, 0, with_number(bent_row(1), 5, 1e39));
  std::string xml = get(file_names::snapshot(0));
  for (std::size_t file = 0, n_files = count(xml, "Source="); file < n_files; ++file)
    xml += get(file_names::snapshot_piece(0, file));
  // The record, and five pieces of one cell.
  EXPECT_EQ(count(xml, R"("Float64" Name="velocity")"), 6u);
  EXPECT_EQ(count(xml, R"("Float32")"), 18u);
}

TEST_F(Series, RanksShareTheFileOfASmallSnapshot)
{
  TimeSeries(world, directory).write(0, 0, bent_row(2));
  EXPECT_EQ(count(get(file_names::snapshot(0)), "Source="), 1u);
  EXPECT_TRUE(vtk_reads("0:2"));
}

TEST_F(Series, NoSnapshotHasMoreThanEightFiles)
{
  Snapshot snapshot = bent_row(1);
  snapshot.n_cells = 3;
  TimeSeries(world, directory, std::nullopt, 8).write(0, 0, snapshot);
  const std::size_t n_ranks = n_ranks_in(world), n_files = std::min<std::size_t>(n_ranks, 8);
  EXPECT_EQ(count(get(file_names::snapshot(0)), "Source="), n_files);
  std::size_t n_pieces = 0;
  for (std::size_t file = 0; file < n_files; ++file)
    n_pieces += count(get(file_names::snapshot_piece(0, file)), "<Piece ");
  EXPECT_EQ(n_pieces, 3 * n_ranks);
}

TEST_F(Series, SmallCellsFarFromTheOriginGetDoublePoints)
{
  Snapshot far = bent_row(1);
  far.sample_cell = [near = far](const std::size_t cell, double *coordinates, double *values) {
    near.sample_cell(cell, coordinates, values);
    for (unsigned int point = 0; point < 8; ++point)
      coordinates[point] += 1e8;
  };
  TimeSeries(world, directory).write(0, 0, far);
  EXPECT_EQ(count(get(file_names::snapshot(0)), R"("Float64" Name="Points")"), 1u);
}

TEST_F(Series, AValueThatIsNotFiniteIsNamedAndNotWritten)
{
  TimeSeries series(world, directory);
  const auto failure = [&](const unsigned int row, const double number) {
    return failure_of([&] { series.write(0, 0.5, with_number(bent_row(1), row, number)); });
  };
  EXPECT_TRUE(is(failure(3, NAN), 1, "t = 0.5: pressure is not finite at x = 4, y = 0, z = 0"));
  EXPECT_TRUE(is(failure(6, -HUGE_VAL), 1, "velocity is not finite"));
  EXPECT_TRUE(is(failure(1, HUGE_VAL), 1, "a coordinate is not finite"));
  EXPECT_EQ(files(), Names{});
}

TEST_F(Series, ResumeLosesAndDoublesNothing)
{
  TimeSeries first(world, directory);
  for (const int step : {0, 2, 4})
    first.write(step, step / 3., bent_row(1));

  TimeSeries resumed(world, directory, 2);
  EXPECT_FALSE(fs::exists(directory / file_names::snapshot_piece(4, 0)));
  resumed.write(2, 2 / 3., bent_row(1));
  resumed.write(3, 1, bent_row(2));
  EXPECT_TRUE(vtk_reads("0:1 0.6666666666666666:1 1:2"));
}

TEST_F(Series, StartsAgainWithoutACheckpoint)
{
  TimeSeries(world, directory).write(0, 0, bent_row(1));
  const TimeSeries restarted(world, directory);
  EXPECT_EQ(files(), Names{"solution.pvd"});
  EXPECT_EQ(count(get("solution.pvd"), "DataSet"), 0u);
}

TEST_F(Series, FullDiskLeavesTheIndexValid)
{
  TimeSeries series(world, directory);
  series.write(0, 0, bent_row(1));
  const std::string before = get("solution.pvd");
  EXPECT_TRUE(is(failure_on_full_disk(900, [&] { series.write(1, 1, bent_row(4)); }), 1, ".vtu"));
  EXPECT_EQ(get("solution.pvd"), before);
}
} // namespace helicity_mhd::test
