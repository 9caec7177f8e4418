// How the coarse mesh and its walls hang together, and the fields that this leaves room for.
#pragma once

#include <helicity_mhd/mesh/shape.h>

namespace helicity_mhd
{
/// The faces of the coarse mesh that lie on walls, and how they meet.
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

/// A divergence-free flow round the domain that does not cross a wall: for each coarse cell, the
/// flux through its six faces, counted along the cell's own axes.
using FluxLoop = std::vector<std::array<double, 6>>;

/// One loop for each periodic direction, and for each handle. With the curls
/// they span all divergence-free fields. Rarely, one is a combination of the others and a curl.
std::vector<FluxLoop> find_flux_loops(const Shape &shape);

/// Flows that enter and leave through the @p boundaries: one from the first connected piece of them
/// to each other one. A shape without handles gives its straight flows.
std::vector<FluxLoop> find_flux_paths(const Shape &shape, const BoundarySet &boundaries);

/// Functions on the coarse vertices that are constant along the @p boundaries, and whose gradients
/// are periodic, though no function that is periodic and zero there has those gradients. One rises
/// along each periodic direction round which the boundaries do not close, and one is 1 on each
/// connected piece of them but a body's first.
std::vector<std::vector<double>> find_potentials(const CoarseMesh &mesh,
                                                 const BoundarySet &boundaries);
} // namespace helicity_mhd
