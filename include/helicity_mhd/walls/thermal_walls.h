#pragma once

#include <helicity_mhd/schemes/balance.h>
#include <helicity_mhd/solvers/subspace.h>
#include <helicity_mhd/walls/wall_data.h>

namespace helicity_mhd
{
/// The walls of a scalar on the nodes: the fixed ones hold it at a given value, and a given flux
/// enters through the others. All of it is collective.
class ThermalWalls
{
public:
  ThermalWalls(LinearSolvers &solvers,
               const BoundarySet &fixed,
               Formula value,
               const Formula &flux);

  const BoundarySet fixed;

  /// The nodes that no wall holds.
  const Subspace interior;

  /// The given value at the other nodes, and zero elsewhere.
  Vector values(double time) const;

  /// Sets @p load to that of the given flux.
  void set_flux(Vector &load, double time) const;

  /// Appends what enters through each named wall. The @p reaction is the load that it takes to hold
  /// the fixed nodes. Two walls share that of a common node by their areas.
  void add_columns(const std::string &prefix, Vector reaction, double time, Columns &row) const;

private:
  const DeRhamComplex &complex;
  const Formula value;
  const BoundaryFaces fixed_faces, other_faces;
  const WallSamples flux;

  /// One over the integral of each node's function over the fixed walls.
  Vector inverse_areas;
};
} // namespace helicity_mhd
