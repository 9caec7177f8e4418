#pragma once

#include <helicity_mhd/de_rham/complex.h>
#include <helicity_mhd/solvers/krylov.h>

namespace helicity_mhd
{
/// alpha (mass) + (Laplace) on nodes, where beta must be 1, or alpha (mass) + beta (curl-curl) on
/// edges.
Operator make_matrix(const DeRhamComplex &complex, Form form, double alpha, double beta);

/// A symmetric V-cycle for that matrix. It goes down the coarser complexes without assembling
/// anything, with Chebyshev-Jacobi smoothing, and hands the last one to ML or AMS. On edges it
/// leaves gradients to the caller.
Operator make_multigrid_cycle(const DeRhamComplex &complex, Form form, double alpha, double beta);
} // namespace helicity_mhd
