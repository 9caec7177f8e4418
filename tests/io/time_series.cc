#include "support.h"

#include <helicity_mhd/io/time_series.h>

namespace helicity_mhd::test
{
namespace
{
/// Five bent cells in a row, none of them on rank 0 if there are other ranks.
/// read_snapshots.py has the same formulas.
Snapshot bent_row(const unsigned int degree)
{
  const int n_owners = std::max(1, n_ranks_in(world) - 1);
  const int owner = rank_in(world) - (n_ranks_in(world) - n_owners);
  const int first = 5 * owner / n_owners;

  Snapshot snapshot;
  snapshot.degree = degree;
  snapshot.fields = {{"pressure", 1}, {"velocity", 3}, {"cell", 1}};
  snapshot.n_cells = owner < 0 ? 0 : 5 * (owner + 1) / n_owners - first;
  snapshot.sample_cell = [=](const std::size_t cell, float *coordinates, float *values) {
    const unsigned int m = degree + 1, n = m * m * m;
    for (unsigned int point = 0; point < n; ++point)
    {
      const unsigned int i = point % m, j = point / m % m, k = point / m / m;
      const float x = first + cell + float(i) / degree;
      const float y = float(j) / degree, z = float(k) / degree;
      const float position[] = {x, y + x * z / 8, z};
      const float fields[] = {x * y * z, y, -z, 2 * x, float(first + cell)};
      for (unsigned int d = 0; d < 3; ++d)
        coordinates[d * n + point] = position[d];
      for (unsigned int c = 0; c < 5; ++c)
        values[c * n + point] = fields[c];
    }
  };
  return snapshot;
}
} // namespace

class Series : public InDirectory
{
protected:
  /// Whether VTK finds the right cells and values at exactly these times, given as time:degree.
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
