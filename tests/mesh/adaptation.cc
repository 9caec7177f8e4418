// All ranks together are held against a copy of the mesh that each rank has to itself.
#include <helicity_mhd/mesh/marking.h>

#include <cmath>

#include "domains.h"
#include <algorithm>

using namespace helicity_mhd;
using namespace test;

namespace
{
using Changes = std::vector<Mesh::Change>;
using Key = std::array<unsigned int, 5>;

Key key_of(const CellName &name)
{
  return {name.coarse_cell, name.level, name.offset[0], name.offset[1], name.offset[2]};
}

/// For verdicts, so that all ranks leave a test together.
std::uint64_t total(std::uint64_t n)
{
  MPI_Allreduce(MPI_IN_PLACE, &n, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
  return n;
}

/// Each cell carries its own key, and a number that remembers every change.
struct LoadedMesh
{
  static constexpr unsigned int n = 6;
  Mesh mesh;
  std::vector<double> values;

  LoadedMesh(const Shape &shape, MPI_Comm communicator)
    : mesh(shape, communicator)
  {
    for (const OwnedCell &cell : mesh.cells())
    {
      for (const unsigned int entry : key_of(cell.name))
        values.push_back(entry);
      values.push_back(std::floor(1000 * draw(0, cell.name)));
    }
  }

  static void to_child(const unsigned int child, const double *in, double *out)
  {
    out[0] = in[0];
    out[1] = in[1] + 1;
    for (unsigned int d = 0; d < 3; ++d)
      out[2 + d] = 2 * in[2 + d] + (child >> d & 1U);
    out[5] = in[5] + child + 1;
  }

  static void to_parent(const unsigned int child, const double *in, double *out)
  {
    out[0] += in[0] / 8;
    out[1] += (in[1] - 1) / 8;
    for (unsigned int d = 0; d < 3; ++d)
      out[2 + d] += (in[2 + d] - (child >> d & 1U)) / 16;
    out[5] += in[5] / 8;
  }

  std::map<Key, double> histories() const
  {
    std::map<Key, double> result;
    for (std::size_t c = 0; c < mesh.cells().size(); ++c)
      result[key_of(mesh.cells()[c].name)] = values[c * n + 5];
    return result;
  }

  /// Returns the number of cells with another's key, or that stayed but changed their values.
  unsigned int adapt(const Changes &changes)
  {
    const auto before = histories();
    mesh.adapt(changes, values, n, to_child, to_parent);
    unsigned int n_wrong = values.size() != n * mesh.cells().size();
    for (std::size_t c = 0; c < mesh.cells().size(); ++c)
    {
      const Key key = key_of(mesh.cells()[c].name);
      n_wrong += !std::equal(key.begin(), key.end(), &values[c * n]) ||
                 (before.count(key) > 0 && before.at(key) != values[c * n + 5]);
    }
    return n_wrong;
  }
};

testing::AssertionResult have_same_cells(const Mesh &shared, const Mesh &whole)
{
  std::map<Key, unsigned int> hanging;
  for (const OwnedCell &cell : whole.cells())
    hanging[key_of(cell.name)] = cell.hanging;
  std::uint64_t n_common = 0;
  for (const OwnedCell &cell : shared.cells())
    if (const auto entry = hanging.find(key_of(cell.name)); entry != hanging.end())
      n_common += entry->second == cell.hanging;
  n_common = total(n_common);
  return testing::AssertionResult(n_common == hanging.size() && n_common == shared.n_global_cells())
         << shared.n_global_cells() << " cells against " << hanging.size() << ", with " << n_common
         << " in common";
}

/// The greatest difference in level between cells that share a vertex, periodic images included.
unsigned int level_jump(const Mesh &mesh)
{
  // All domains here start at 0 along their periodic directions, which are axes.
  Point period{};
  for (const PeriodicPair &pair : mesh.shape().coarse.periodic_pairs)
    for (unsigned int d = 0; d < 3; ++d)
      period[d] = std::max(period[d], std::abs(pair.translation[d]));

  std::map<std::array<long long, 3>, std::set<unsigned int>> levels;
  for (const OwnedCell &cell : mesh.cells())
    for (unsigned int v = 0; v < 8; ++v)
    {
      const Point x = mesh.position(cell, {1. * (v & 1U), 1. * (v >> 1 & 1U), 1. * (v >> 2)});
      std::array<long long, 3> rounded;
      for (unsigned int d = 0; d < 3; ++d)
        rounded[d] = std::llround(0x1p20 * (std::abs(x[d] - period[d]) < 1e-9 ? 0 : x[d]));
      levels[rounded].insert(cell.name.level);
    }
  unsigned int jump = 0;
  for (const auto &[vertex, here] : levels)
    jump = std::max(jump, *here.rbegin() - *here.begin());
  return jump;
}

Shape flat_shape(const std::string &name)
{
  Shape shape = make_domain(name).shape;
  shape.map = [](const Point &x) { return x; };
  return shape;
}

/// Refines from the starting mesh towards the cells of @p target, as a restart does.
void rebuild(Mesh &mesh, const Mesh &target)
{
  std::set<Key> refined;
  for (const OwnedCell &cell : target.cells())
    for (Key key = key_of(cell.name); key[1] > 0;)
      refined.insert(key = {key[0], key[1] - 1, key[2] / 2, key[3] / 2, key[4] / 2});
  for (std::uint64_t before = 0; before != mesh.n_global_cells();)
  {
    before = mesh.n_global_cells();
    Changes changes;
    for (const OwnedCell &cell : mesh.cells())
      changes.push_back(refined.count(key_of(cell.name)) ? Mesh::Change::refine
                                                         : Mesh::Change::keep);
    mesh.adapt(changes);
  }
}

/// Positive in a ball that circles through the sides of the unit cube.
std::vector<double> moving_patch(const Mesh &mesh, const unsigned int step)
{
  std::vector<double> values;
  for (const OwnedCell &cell : mesh.cells())
  {
    const Point x = mesh.position(cell, {0.5, 0.5, 0.5});
    values.push_back(0.25 - std::hypot(x[0] - 0.49 - 0.4 * std::cos(0.32 * step),
                                       x[1] - 0.49 - 0.4 * std::sin(0.32 * step),
                                       x[2] - 0.49));
  }
  return values;
}

class Adaptation : public testing::TestWithParam<const char *>
{};
} // namespace

TEST_P(Adaptation, GivesTheSameCellsAndValuesOnAnyRanks)
{
  const Shape shape = flat_shape(GetParam());
  LoadedMesh shared(shape, MPI_COMM_WORLD), whole(shape, MPI_COMM_SELF);
  Mesh bare(shape, MPI_COMM_WORLD);
  for (unsigned int seed = 0; seed < 16; ++seed)
  {
    SCOPED_TRACE(seed);
    const auto changes = [&](const Mesh &mesh) {
      return random_changes(mesh, seed, seed % 4 == 3 ? 1 : 5, seed % 4 < 2 ? 0.5 : 0.95, 3);
    };
    const std::uint64_t foreseen = shared.mesh.count_cells_after(changes(shared.mesh));
    EXPECT_EQ(shared.adapt(changes(shared.mesh)), 0U);
    EXPECT_EQ(whole.adapt(changes(whole.mesh)), 0U);
    bare.adapt(changes(bare));

    EXPECT_EQ(shared.mesh.n_global_cells(), foreseen);
    EXPECT_LE(level_jump(whole.mesh), 1U);
    ASSERT_TRUE(have_same_cells(shared.mesh, whole.mesh));
    ASSERT_TRUE(have_same_cells(bare, whole.mesh));
    const auto ours = shared.histories(), all = whole.histories();
    EXPECT_TRUE(std::includes(all.begin(), all.end(), ours.begin(), ours.end()));
  }

  Mesh restarted(shape, MPI_COMM_WORLD);
  rebuild(restarted, whole.mesh);
  EXPECT_TRUE(have_same_cells(restarted, whole.mesh));
}

INSTANTIATE_TEST_SUITE_P(, Adaptation, all_domains, name_of_domain);

TEST(Marking, AMovingPatchKeepsItsBudgetOnAnyRanks)
{
  using Indicator = Parameters::Adaptivity::Indicator;
  for (const Indicator indicator : {Indicator::formula, Indicator::current})
    for (const std::uint64_t budget : {0, 64, 480})
    {
      Parameters::Adaptivity parameters;
      parameters.indicator = indicator;
      parameters.maximum_cells = budget;
      const Shape shape = make_domain("periodic").shape;
      Mesh shared(shape, MPI_COMM_WORLD), whole(shape, MPI_COMM_SELF);
      std::uint64_t most = 0;
      for (unsigned int step = 0; step < 12; ++step)
      {
        for (Mesh *mesh : {&shared, &whole})
        {
          std::vector<double> values = moving_patch(*mesh, step);
          if (indicator != Indicator::formula)
            for (double &value : values)
              value = std::exp(10 * value);
          mesh->adapt(mark_cells(*mesh, values, parameters, 2));
        }
        ASSERT_TRUE(have_same_cells(shared, whole)) << budget << ", step " << step;
        most = std::max(most, shared.n_global_cells());
      }
      EXPECT_TRUE(budget == 0 || most <= budget) << most << " cells for " << budget;
      EXPECT_GT(most, budget > 0 ? budget / 2 : 480);
    }
}

TEST(Marking, ATieDoesNotDependOnTheOrderOfSummation)
{
  // A third of the cells hold half of the sum, so round-off decides whether they are enough.
  Parameters::Adaptivity parameters;
  parameters.refine_fraction = 0.5;
  Shape shape = make_domain("box").shape;
  shape.starting_level = 1;
  const Mesh shared(shape, MPI_COMM_WORLD), whole(shape, MPI_COMM_SELF);
  for (unsigned int seed = 0; seed < 40; ++seed)
  {
    const auto count = [&](const Mesh &mesh) {
      std::vector<double> values;
      for (const OwnedCell &cell : mesh.cells())
        values.push_back(draw(seed, {}) / (cell.name.coarse_cell % 3 == 0 ? 3 : 6));
      return mesh.count_cells_after(mark_cells(mesh, values, parameters, 1));
    };
    EXPECT_EQ(count(shared), count(whole)) << seed;
  }
}
