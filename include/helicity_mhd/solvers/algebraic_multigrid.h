// The two library preconditioners. Both need a complex of degree 1, and apply one symmetric cycle.
#pragma once

#include <helicity_mhd/de_rham/complex.h>
#include <helicity_mhd/solvers/krylov.h>

namespace helicity_mhd
{
/// Trilinos ML for alpha M0 + G^T M1 G, with the mass matrix M0 of the nodes.
Operator make_ml_cycle(const DeRhamComplex &complex, double alpha = 0);

/// hypre's AMS for alpha M1 + beta C^T M2 C. It leaves gradients to the caller.
Operator make_ams_cycle(const DeRhamComplex &complex, double alpha, double beta);
} // namespace helicity_mhd
