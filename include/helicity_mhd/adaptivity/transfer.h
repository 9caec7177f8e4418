#pragma once

#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// All that a scheme knows at one time, cell by cell. In this form it outlives its complex, to
/// pass through a change of mesh or a checkpoint.
struct CellState
{
  CellState() = default;
  CellState(const Scheme &scheme, const BlockVector &state);

  /// For each cell: the state's blocks, the harmonic field's potential if there is one, and the
  /// scheme's memory.
  std::vector<double> values;
  unsigned int values_per_cell = 0, n_memory = 0;
  std::vector<double> fluxes;

  /// Inverts the constructor on the same mesh. Both set the scheme's harmonic field.
  BlockVector restore(Scheme &scheme) const;

  /// After carry(): projects the conservative scheme's fields as its initial data are projected.
  /// Just applying the new constraints would leave errors in B that depend on A's gauge.
  BlockVector make_conforming(Scheme &scheme) const;

  /// Changes the mesh, and takes edge fields of the given degree along.
  void carry(Mesh &mesh, const std::vector<Mesh::Change> &changes, unsigned int degree);

private:
  CellValues part(std::size_t first, std::size_t size) const;

  /// If there are none, the values have them.
  std::vector<double> circulations;
};
} // namespace helicity_mhd
