#pragma once

#include <helicity_mhd/io/snapshot.h>

#include <mpi.h>

namespace helicity_mhd
{
/// How the points of a snapshot, or one field on them, are stored.
struct PointArray : Snapshot::Field
{
  bool is_single = false;
};

/// The points and then the fields, each in single precision if that can hold it, alike on all
/// ranks. Collective. Throws on all ranks, naming the field, if a value is not finite.
std::vector<PointArray>
choose_precision(MPI_Comm communicator, const Snapshot &snapshot, double time);

/// A compressed .vtu file is its opening, any number of pieces, and its closing.
std::string vtu_opening(unsigned int degree, double time);
inline constexpr char vtu_closing[] = "</UnstructuredGrid>\n</VTKFile>\n";

/// The cells from @p begin to before @p end.
std::string vtu_piece(const Snapshot &snapshot,
                      const std::vector<PointArray> &arrays,
                      std::size_t begin,
                      std::size_t end);

/// The content of the .pvtu file that joins the .vtu files with these names.
std::string pvtu_record(const Snapshot &snapshot,
                        const std::vector<PointArray> &arrays,
                        const std::vector<std::string> &pieces);
} // namespace helicity_mhd
