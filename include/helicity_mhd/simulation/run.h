#pragma once

#include <helicity_mhd/io/log.h>
#include <helicity_mhd/io/output_directory.h>
#include <helicity_mhd/mesh/shape.h>
#include <helicity_mhd/parameters/reader.h>

#include <functional>

namespace helicity_mhd
{
/// Statuses 1 and 2 come from exceptions.
enum ExitStatus
{
  done = 0,
  stopped_early = 3
};

/// Each does what its name says with checked input, and is collective.
ExitStatus run(const Input &input, OutputDirectory::Mode mode, MPI_Comm communicator, Log &log);
ExitStatus run_study(const Input &input,
                     const Shape &shape,
                     OutputDirectory::Mode mode,
                     MPI_Comm communicator,
                     Log &log);
ExitStatus
validate(const Input &input, OutputDirectory::Mode mode, MPI_Comm communicator, Log &log);

/// Status 2 promises that nothing was solved, so bad input that shows in @p solve fails the run.
ExitStatus after_input_checks(const std::function<ExitStatus()> &solve);

/// Starts log.txt and writes parameters.prm.
void open_log_and_echo(const OutputDirectory &directory, const Input &input, Log &log);

/// The cells of the finest mesh of a study, or else @p n_starting_cells.
double count_finest_cells(const Parameters &parameters, double n_starting_cells);

/// Says what the run needs, and checks its mesh and fields: on a coarser mesh, if this machine is
/// too small for the true one. A run that @p resumes needs no initial fields. Collective.
void validate_fields(
  const Input &input, const TextReader &read, bool resumes, MPI_Comm communicator, Log &log);
} // namespace helicity_mhd
