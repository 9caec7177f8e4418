#pragma once

#include <helicity_mhd/solvers/linear_solvers.h>

namespace helicity_mhd
{
/// The spaces of a complex with further boundaries constrained. Their unknowns are some of the
/// whole spaces', so a field of theirs is also a vector of those, with zeros on the boundaries.
class Subspace
{
  std::unique_ptr<const DeRhamComplex> own_complex;
  std::unique_ptr<LinearSolvers> own_solvers;

public:
  /// If @p free is what the whole complex has, nothing new is built.
  Subspace(LinearSolvers &whole, const BoundarySet &free);

  LinearSolvers &solvers;
  const DeRhamComplex &complex;

  bool is_whole() const { return !own_complex; }

  /// The entries of a field or load that are the subspace's.
  Vector part(const Vector &whole) const;
  void add(Vector &whole, double factor, const Vector &part) const;

  /// Zeroes the other entries, and so makes a load one on the subspace.
  void clear_walls(Vector &whole) const;
  /// Those entries alone.
  Vector on_walls(const Vector &whole) const;

private:
  /// By form: the whole space's entry for each of ours, and its other entries.
  std::array<std::vector<std::uint32_t>, 3> entries, wall_entries;
};
} // namespace helicity_mhd
