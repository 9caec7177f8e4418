#pragma once

#include <vector>

namespace helicity_mhd
{
/// Solves gram x = rhs for the n x n Gram matrix of some vectors, stored by rows. Taking them in
/// order, it leaves out (x = 0) each whose squared sine to those before is below @p tolerance.
std::vector<double> solve_gram(std::vector<double> gram, std::vector<double> rhs, double tolerance);
} // namespace helicity_mhd
