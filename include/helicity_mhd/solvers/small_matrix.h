#pragma once

#include <vector>

namespace helicity_mhd
{
/// Squared sines below which vectors count as parallel: those that were rounded to single
/// precision or solved roughly, and those that are good to round-off.
constexpr double nearly_parallel = 1e-10, parallel_to_round_off = 1e-12;

/// Solves gram x = rhs for the n x n Gram matrix of some vectors, stored by rows. Taking them in
/// order, it leaves out (x = 0) each whose squared sine to those before is below @p tolerance.
std::vector<double>
solve_gram(std::vector<double> gram, std::vector<double> rhs, double tolerance = nearly_parallel);
} // namespace helicity_mhd
