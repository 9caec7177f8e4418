#pragma once

#include <helicity_mhd/io/snapshot.h>

#include <string>
#include <vector>

namespace helicity_mhd
{
/// A compressed .vtu file is its opening, any number of pieces, and its closing.
std::string vtu_opening(unsigned int degree, double time);
inline constexpr char vtu_closing[] = "</UnstructuredGrid>\n</VTKFile>\n";

/// The cells from @p begin to before @p end.
std::string vtu_piece(const Snapshot &snapshot,
                      const SnapshotPrecision &precision,
                      std::size_t begin,
                      std::size_t end);

/// The content of the .pvtu file that joins the .vtu files with these names.
std::string pvtu_record(const Snapshot &snapshot,
                        const SnapshotPrecision &precision,
                        const std::vector<std::string> &pieces);
} // namespace helicity_mhd
