#pragma once

#include <helicity_mhd/de_rham/geometry.h>
#include <helicity_mhd/de_rham/space.h>

namespace helicity_mhd
{
/// The discrete de Rham complex H0(grad) -> H0(curl) -> H0(div) on a mesh, until that changes.
class DeRhamComplex
{
public:
  DeRhamComplex(const Mesh &mesh, unsigned int degree);

  const Mesh &mesh;
  const unsigned int degree;
  const Geometry geometry;
  const Space nodes; ///< P
  const Space edges; ///< u, omega, j, E, H and A
  const Space faces; ///< B

  const Space &space(const Form form) const
  {
    return form == Form::node ? nodes : form == Form::edge ? edges : faces;
  }

  /// The next level of multigrid: degree 1 on the same mesh, then on coarsened meshes, then null.
  /// The first call builds it, and is collective.
  const DeRhamComplex *coarser() const;

  MPI_Comm communicator() const { return mesh.communicator(); }

private:
  mutable bool looked_for_coarser = false;
  mutable std::unique_ptr<const Mesh> coarser_mesh;
  mutable std::unique_ptr<const DeRhamComplex> coarser_complex;
};
} // namespace helicity_mhd
