#pragma once

#include <helicity_mhd/io/log.h>

#include <mpi.h>

#include <functional>

namespace helicity_mhd
{
/// Returns what @p body returns. If it throws, one rank prints one message to stderr and to the
/// log, and the status is 2 for an InputError and 1 for anything else. If other ranks do not leave
/// @p body within seconds, they are taken to be waiting for the failed one, and MPI_Abort ends all
/// with that status. Destructors inside @p body must therefore not wait for other ranks.
///
/// SIGXFSZ is ignored from here on, so that a file-size limit is reported like a full disk.
int run_and_report(MPI_Comm communicator, const Log &log, const std::function<int()> &body);
} // namespace helicity_mhd
