#include <helicity_mhd/mesh/marking.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace helicity_mhd
{
namespace
{
// Thresholds fall between logarithmic bins, so round-off does not part cells that are equal by
// symmetry. The odd width keeps ratios of 2 off the bins' ends.
constexpr int n_bins = 1024;
constexpr double bins_per_octave = 11.3137;

/// Bin 0 holds the largest values. Values that are not positive get n_bins.
std::vector<int> sort_into_bins(const std::vector<double> &values, const double largest)
{
  std::vector<int> bins(values.size(), n_bins);
  for (std::size_t c = 0; c < values.size(); ++c)
    if (values[c] > 0)
      bins[c] = static_cast<int>(
        std::min(n_bins - 1., 0.5 + bins_per_octave * std::log2(largest / values[c])));
  return bins;
}

/// The sum of the errors in each bin, in units of the largest. They are added as integers, so that
/// their order, which depends on the ranks, cannot decide a tie.
std::vector<double> sum_by_bin(const std::vector<int> &bins,
                               const std::vector<double> &errors,
                               const double largest,
                               MPI_Comm communicator)
{
  // Of an error within its bin. This leaves 64 bits room for the sum over 2^37 cells.
  constexpr int n_bits = 26;
  std::vector<double> unit(n_bins);
  for (int b = 0; b < n_bins; ++b)
    unit[b] = std::exp2(-n_bits - b / bins_per_octave);

  std::vector<std::uint64_t> units(n_bins);
  for (std::size_t c = 0; c < bins.size(); ++c)
    if (bins[c] < n_bins && std::isfinite(largest))
      units[bins[c]] += static_cast<std::uint64_t>(std::ceil(errors[c] / largest / unit[bins[c]]));
  MPI_Allreduce(MPI_IN_PLACE, units.data(), n_bins, MPI_UINT64_T, MPI_SUM, communicator);

  std::vector<double> sums(n_bins);
  for (int b = 0; b < n_bins; ++b)
    sums[b] = unit[b] * static_cast<double>(units[b]);
  return sums;
}

/// Bins before the first limit are refined, and bins from the second on coarsened.
std::pair<int, int> limits_by_fraction(const std::vector<double> &share,
                                       const Parameters::Adaptivity &parameters)
{
  const double total = std::accumulate(share.begin(), share.end(), 0.);

  int refine = 0, coarsen = n_bins;
  for (double sum = 0; refine < n_bins && sum < parameters.refine_fraction * total;)
    sum += share[refine++];
  for (double sum = 0;
       coarsen > refine && sum + share[coarsen - 1] <= parameters.coarsen_fraction * total;)
    sum += share[--coarsen];

  return {refine, coarsen};
}
} // namespace

std::vector<Mesh::Change> mark_cells(const Mesh &mesh,
                                     const std::vector<double> &indicator,
                                     const Parameters::Adaptivity &parameters,
                                     const unsigned int degree)
{
  double largest = 0;
  for (const double value : indicator)
    largest = std::max(largest, value);
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, mesh.communicator());

  const std::vector<int> bins = sort_into_bins(indicator, largest);
  const bool by_formula = parameters.indicator == Parameters::Adaptivity::Indicator::formula;
  const auto [refine, coarsen] =
    by_formula
      ? std::pair(n_bins, n_bins)
      : limits_by_fraction(sum_by_bin(bins, indicator, largest, mesh.communicator()), parameters);

  // A parent has 8 times the volume and a larger error than a child. The gap between the limits
  // keeps it from being refined again at once.
  const int gap = by_formula ? 0 : static_cast<int>(bins_per_octave * (3 + degree));

  // A budget that binds raises the refinement limit, and coarsens all that lies the gap below.
  const unsigned int coarsest = mesh.shape().starting_level;
  const auto changes = [&, refine = refine, coarsen = coarsen](const int thrift) {
    const int from =
      thrift > 0 ? refine - thrift + gap : std::max(coarsen, refine > 0 ? refine + gap : 0);
    std::vector<Mesh::Change> result(bins.size(), Mesh::Change::keep);
    for (std::size_t c = 0; c < bins.size(); ++c)
    {
      const unsigned int level = mesh.cells()[c].name.level;
      if (bins[c] < refine - thrift && level < coarsest + parameters.extra_levels)
        result[c] = Mesh::Change::refine;
      else if (bins[c] >= std::min(from, n_bins) && level > coarsest)
        result[c] = Mesh::Change::coarsen;
    }
    return result;
  };

  // The count need not fall with thrift. But the search ends on a choice that it has counted, or on
  // the thriftiest, which refines nothing and so cannot add a cell.
  int low = 0;
  for (int high = parameters.maximum_cells > 0 ? refine + gap : 0; low < high;)
  {
    const int middle = low == 0 ? 0 : (low + high) / 2;
    if (mesh.count_cells_after(changes(middle)) <= parameters.maximum_cells)
      high = middle;
    else
      low = middle + 1;
  }
  return changes(low);
}
} // namespace helicity_mhd
