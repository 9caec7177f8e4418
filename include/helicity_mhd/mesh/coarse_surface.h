// The faces of the coarse mesh that lie on walls, and how they meet.
#pragma once

#include <helicity_mhd/mesh/shape.h>

namespace helicity_mhd
{
struct CoarseSurface
{
  CoarseSurface(const CoarseMesh &mesh, const BoundarySet &boundaries);

  struct Face
  {
    unsigned int cell, face, boundary;
    /// Anticlockwise as seen from outside.
    Ring ring;
  };
  std::vector<Face> faces;

  /// Two faces, and the places in their rings from which their common edge starts. That may lie on
  /// a periodic side, with one face at each of its images.
  struct Seam
  {
    std::size_t first, second;
    unsigned int in_first, in_second;
  };
  std::vector<Seam> seams;

  /// For each face, the number of the connected piece that it is in, counted from 0.
  std::vector<unsigned int> pieces() const;
};
} // namespace helicity_mhd
