#pragma once

#include <helicity_mhd/io/log.h>
#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// Whether an InitialPartPlugin or an earlier run adds to the formulas' fields.
struct FurtherData
{
  bool has_flow, has_field;
  /// The earlier run's last outside field, which its fields fit. Empty without such a run.
  Case::VectorFunction outside_field;
};

/// Says how much of each given field its projection lost. It warns if the mesh is not the cause, if
/// double precision cannot hold a field's variation, and if nothing is left to solve. The @p state
/// and its @p invariants lack the @p further data.
void report_initial_data(Log &log,
                         const Parameters &parameters,
                         const Scheme &scheme,
                         const InitialData &data,
                         const BlockVector &state,
                         const Invariants &invariants,
                         const FurtherData &further);
} // namespace helicity_mhd
