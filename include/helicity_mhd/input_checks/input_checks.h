// The checks and warnings that need the mesh or the machine. They throw an InputError on all ranks.
#pragma once

#include <helicity_mhd/base/memory.h>
#include <helicity_mhd/io/log.h>
#include <helicity_mhd/schemes/scheme.h>
#include <helicity_mhd/time_stepping/clock.h>

namespace helicity_mhd
{
/// What depends on time is looked at beforehand at so many times.
constexpr std::size_t n_checked_times = 64;

/// Throws an InputError if no machine could run a mesh of @p n_cells. Collective.
void check_limits(const Parameters &parameters, double n_cells, MPI_Comm communicator);

/// Whether these ranks have the memory for it, and for @p more_bytes between them. Collective.
bool fits(const Parameters &parameters, double n_cells, double more_bytes, MPI_Comm communicator);

double count_edge_unknowns(const Parameters &parameters, double n_cells);

/// For the log: the memory of such a run, and the ranks that suit it.
std::string describe_needs(const Parameters &parameters, double n_cells, double more_bytes);

/// Refuses a mesh of @p n_cells that is past the limits or would not fit into memory.
void check_size(const Parameters &parameters, double n_cells, MPI_Comm communicator);

/// Evaluates the formulas that are needed after the start, at times from @p time to the end.
/// Refuses a wall velocity that crosses its wall.
void check_formulas(const Parameters &parameters, const Scheme &scheme, double time);

/// Throws an InputError if the walls would carry the flux of @p state across the rim of a moving
/// conductor, at some time of the run that starts from it. Collective.
void check_wall_rims(const Parameters &parameters, const Scheme &scheme, const BlockVector &state);

/// For flux that reaches a rim only during the run. Empty while none does. Collective.
std::string wall_rim_warning(const Scheme &scheme, const BlockVector &state, const Clock &clock);

/// Warns if the field of @p state makes a layer on an insulating wall that the mesh cannot hold,
/// and if a liquid metal's outside field drives a current through the walls.
void report_applied_field(Log &log,
                          const Parameters &parameters,
                          const Scheme &scheme,
                          const BlockVector &state);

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
