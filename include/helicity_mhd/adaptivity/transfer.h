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

  /// For each cell: the flow and the magnetic field, the harmonic field's potential if there is
  /// one, the scheme's memory, and the further fields.
  std::vector<double> values;
  unsigned int values_per_cell = 0, n_memory = 0;
  std::vector<double> fluxes;
  std::map<std::string, Form> further;

  /// The basis of each vector in a cell's values, for the conservative scheme at this degree.
  std::vector<NodalBasis> bases(unsigned int degree) const;

  /// Throws an InputError unless the scheme has the same further fields.
  void check_further_fields(const Scheme &scheme) const;

  /// Inverts the constructor on the same mesh. Both set the scheme's harmonic field, and leave a
  /// further field at zero if it is not here.
  BlockVector restore(Scheme &scheme) const;

  /// After carry(): projects the conservative scheme's fields as its initial data are projected.
  /// Just applying the new constraints would leave errors in B that depend on A's gauge.
  BlockVector make_conforming(Scheme &scheme) const;

  /// Changes the mesh, and takes the fields along.
  void carry(Mesh &mesh, const std::vector<Mesh::Change> &changes, unsigned int degree);

private:
  CellValues part(std::size_t first, std::size_t size) const;
  /// Where the further fields begin.
  std::size_t own_size(unsigned int degree) const;
  /// Calls @p visit with the space, name and values of each that the scheme has too.
  template <typename Visit>
  void for_each_further(const Scheme &scheme, const Visit &visit) const;

  /// If there are none, the values have them.
  std::vector<double> circulations;
};
} // namespace helicity_mhd
