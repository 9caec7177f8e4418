#pragma once

#include <helicity_mhd/io/log.h>
#include <helicity_mhd/mesh/shape.h>
#include <helicity_mhd/parameters/reader.h>

namespace helicity_mhd
{
/// The cells of the finest mesh of a study, or else @p n_starting_cells.
double count_finest_cells(const Parameters &parameters, double n_starting_cells);

/// Says what the run needs, and checks its mesh and fields: on a coarser mesh, if this machine is
/// too small for the true one. A run that @p resumes needs no initial fields. Collective.
void validate_fields(
  const Input &input, const TextReader &read, bool resumes, MPI_Comm communicator, Log &log);
} // namespace helicity_mhd
