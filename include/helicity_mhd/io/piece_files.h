#pragma once

#include <mpi.h>

#include <filesystem>
#include <functional>
#include <string>

namespace helicity_mhd
{
/// A file that some ranks fill together.
struct PieceFile
{
  std::filesystem::path path;
  std::string opening, closing;
};

/// The ranks with the same @p group write one file, in which each puts @p n_pieces, or none at all
/// if they have no piece. They make their pieces side by side, and their first rank does the
/// writing, so that no rank holds more than two. A file appears whole or not at all. Collective; if
/// a rank fails, all throw.
void write_pieces(MPI_Comm communicator,
                  int group,
                  const PieceFile &file,
                  std::size_t n_pieces,
                  const std::function<std::string(std::size_t)> &make_piece);
} // namespace helicity_mhd
