#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/memory.h>
#include <helicity_mhd/solvers/sparse_lu.h>

#include <dmumps_c.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace helicity_mhd
{
namespace
{
/// The rest of the run needs the remaining memory.
constexpr double share_of_memory = 0.7;
/// Pivots that are put off need room beyond the estimate. This is in percent, and is doubled as
/// often as need be.
constexpr int first_margin = 40, largest_margin = 1500;
/// PORD aborts on a graph that it cannot cut.
constexpr std::size_t fewest_to_dissect = 500;

void sum(std::vector<double> &values, MPI_Comm communicator)
{
  const auto n = static_cast<int>(values.size());
  MPI_Allreduce(MPI_IN_PLACE, values.data(), n, MPI_DOUBLE, MPI_SUM, communicator);
}

/// Scales rows and columns in turn, so that their absolute values sum to the @p totals (Sinkhorn
/// and Knopp).
void balance(const SparseEntries &matrix,
             const std::vector<double> &totals,
             const unsigned int n_passes,
             std::array<std::vector<double>, 2> &scales,
             MPI_Comm communicator)
{
  std::vector<double> sums;
  for (unsigned int pass = 0; pass < 2 * n_passes; ++pass)
  {
    const std::vector<int> &lines = pass % 2 == 0 ? matrix.rows : matrix.columns;
    sums.assign(totals.size(), 0);
    for (std::size_t k = 0; k < lines.size(); ++k)
      sums[lines[k]] +=
        std::abs(scales[0][matrix.rows[k]] * matrix.values[k] * scales[1][matrix.columns[k]]);
    sum(sums, communicator);
    for (std::size_t i = 0; i < sums.size(); ++i)
      scales[pass % 2][i] *= sums[i] > 0 ? totals[i] / sums[i] : 1;
  }
}

/// MUMPS's own scaling takes too few passes for blocks whose units lie 30 orders apart. Here the
/// small matrix of the blocks' sums takes the many passes.
std::array<std::vector<double>, 2>
find_scales(const SparseEntries &matrix, const std::vector<int> &ends, MPI_Comm communicator)
{
  constexpr unsigned int n_rounds = 3, passes_of_entries = 2, passes_of_blocks = 300;
  const std::size_t n = ends.back(), m = ends.size();
  std::vector<int> block_of;
  std::vector<double> sizes;
  for (const int end : ends)
  {
    sizes.push_back(static_cast<double>(end - block_of.size()));
    block_of.resize(end, static_cast<int>(sizes.size() - 1));
  }

  const std::vector<double> ones(n, 1);
  std::array scales{ones, ones};
  for (unsigned int round = 0; round < n_rounds; ++round)
  {
    SparseEntries blocks;
    for (std::size_t k = 0; k < m * m; ++k)
      blocks.add(static_cast<int>(k / m), static_cast<int>(k % m), 0);
    for (std::size_t k = 0; k < matrix.values.size(); ++k)
      blocks.values[block_of[matrix.rows[k]] * m + block_of[matrix.columns[k]]] +=
        std::abs(scales[0][matrix.rows[k]] * matrix.values[k] * scales[1][matrix.columns[k]]);
    sum(blocks.values, communicator);
    std::array of_blocks{std::vector<double>(m, 1), std::vector<double>(m, 1)};
    balance(blocks, sizes, passes_of_blocks, of_blocks, MPI_COMM_SELF);
    for (std::size_t side = 0; side < 2; ++side)
      for (std::size_t i = 0; i < n; ++i)
        scales[side][i] *= of_blocks[side][block_of[i]];
    balance(matrix, ones, passes_of_entries, scales, communicator);
  }
  return scales;
}
} // namespace

/// Its controls and results have the numbers of the MUMPS manual.
class SparseLU::Instance : public DMUMPS_STRUC_C
{
public:
  enum Job
  {
    end = -2,
    start = -1,
    analyse = 1,
    factor = 2,
    solve = 3
  };

  explicit Instance(MPI_Comm communicator)
    : DMUMPS_STRUC_C{}
  {
    comm_fortran = MPI_Comm_c2f(communicator);
    par = 1;
    run(start);
    for (const int stream : {1, 2, 3, 4})
      control(stream) = 0;
    control(8) = 0;  // It is scaled already,
    control(18) = 3; // and distributed.
    control(14) = first_margin;
  }
  Instance(const Instance &) = delete;
  ~Instance() { run(end); }

  int &control(const int number) { return icntl[number - 1]; }
  int result(const int number) const { return infog[number - 1]; }

  int run(const Job what)
  {
    job = what;
    dmumps_c(this);
    return std::min(result(1), 0);
  }

  void check() const
  {
    const int status = result(1);
    if (status == -6 || status == -10)
      throw ConvergenceError("The matrix of the direct solver is singular");
    if (status == -5 || status == -7 || status == -13)
      throw MemoryError("The direct solver ran out of memory");
    if (status < 0)
      throw ConvergenceError(
        fmt::format("The direct solver failed with MUMPS's error {}, {}", status, result(2)));
  }

  bool lacks_room() const
  {
    return result(1) == -8 || result(1) == -9 || result(1) == -17 || result(1) == -20;
  }
};

SparseLU::SparseLU(SparseEntries entries,
                   const std::vector<int> &ends,
                   const std::vector<std::vector<int>> &groups,
                   MPI_Comm communicator)
  : communicator(communicator)
  , mumps(std::make_unique<Instance>(communicator))
{
  auto scales = find_scales(entries, ends, communicator);
  row_scales.swap(scales[0]);
  column_scales.swap(scales[1]);
  for (std::size_t k = 0; k < entries.values.size(); ++k)
    entries.values[k] *= row_scales[entries.rows[k]++] * column_scales[entries.columns[k]++];
  mumps->n = ends.back();
  mumps->nnz_loc = static_cast<MUMPS_INT8>(entries.values.size());
  mumps->irn_loc = entries.rows.data();
  mumps->jcn_loc = entries.columns.data();
  mumps->a_loc = entries.values.data();

  std::vector<int> starts{1}, members;
  for (const std::vector<int> &group : groups)
  {
    for (const int member : group)
      members.push_back(member + 1);
    starts.push_back(static_cast<int>(members.size()) + 1);
  }
  mumps->control(15) = 1;
  mumps->nblk = static_cast<int>(groups.size());
  mumps->blkptr = starts.data();
  mumps->blkvar = members.data();
  constexpr int by_least_fill = 2, by_dissection = 4;
  mumps->control(7) = groups.size() < fewest_to_dissect ? by_least_fill : by_dissection;
  mumps->run(Instance::analyse);
  mumps->check();

  constexpr double megabyte = 1e6, gigabyte = 1e9;
  double available = share_of_memory * memory_per_rank(communicator);
  MPI_Allreduce(MPI_IN_PLACE, &available, 1, MPI_DOUBLE, MPI_MIN, communicator);
  for (int &margin = mumps->control(14);; margin *= 2)
  {
    const double needed = megabyte * mumps->result(16) * (100 + margin) / (100 + first_margin);
    if (needed > available)
      throw MemoryError(fmt::format("The direct solver needs {:.3g} GB per rank for the factors of "
                                    "{} unknowns, and has room for {:.3g} GB",
                                    needed / gigabyte,
                                    ends.back(),
                                    available / gigabyte));
    mumps->run(Instance::factor);
    if (!mumps->lacks_room() || margin > largest_margin)
      break;
  }
  mumps->check();
  mumps->irn_loc = mumps->jcn_loc = mumps->blkptr = mumps->blkvar = nullptr;
  mumps->a_loc = nullptr;
}

SparseLU::~SparseLU() = default;

void SparseLU::solve(std::vector<double> &x)
{
  sum(x, communicator);
  std::transform(x.begin(), x.end(), row_scales.begin(), x.begin(), std::multiplies());
  mumps->rhs = x.data();
  mumps->run(Instance::solve);
  mumps->check();
  MPI_Bcast(x.data(), static_cast<int>(x.size()), MPI_DOUBLE, 0, communicator);
  std::transform(x.begin(), x.end(), column_scales.begin(), x.begin(), std::multiplies());
}
} // namespace helicity_mhd
