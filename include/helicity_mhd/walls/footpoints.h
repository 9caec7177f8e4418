// A moving conducting wall drags the field lines that end on it: along the wall,
//
//   dA/dt = g x (B . n) n
//
// That trace is taken by its moments on the wall's edges and faces, so that a divergence-free g
// leaves a uniform B . n alone. B . n jumps between faces, and an edge takes the mean. An edge that
// borders on a conductor at rest stays at rest.
#pragma once

#include <helicity_mhd/walls/wall_data.h>

namespace helicity_mhd
{
class Footpoints
{
public:
  Footpoints(const DeRhamComplex &complex, const Walls &walls, const Case &problem);

  /// The edge field with that trace, and no other coefficients. Collective.
  Vector trace(const Vector &A, const Vector &B_harmonic, double time) const;

  /// The largest rates, per length, at which the walls carry flux: anywhere, and across a rim that
  /// borders on a conductor at rest. That flux piles up at the rim.
  struct Transport
  {
    double largest = 0, across_rim = 0;
    unsigned int boundary = 0;
  };
  /// For the face field @p B. Collective.
  Transport transport(const Vector &B, double time) const;

private:
  /// A coefficient of an edge field on a face of the unit cube.
  struct Coefficient
  {
    unsigned int index;
    int component;
    /// Its moment, from the values at the faces' points.
    std::vector<double> weights;
    /// Of the mean over the faces that share it.
    double share;
    /// Inside the face: the two edges' coefficients beside it, and their Radau polynomials here.
    NodalBasis::Row ends;
  };

  void find_coefficients(unsigned int face, const kernels::Rule &rule);

  const DeRhamComplex &complex;
  const BoundaryFaces faces;
  const WallSamples velocity;
  std::array<std::vector<Coefficient>, 6> coefficients;
  /// For each cell, Entity::bit() of what lies on a conductor at rest.
  std::vector<unsigned int> at_rest;
  /// One over the sum of the shares, or zero at rest.
  Vector inverse_shares;
};
} // namespace helicity_mhd
