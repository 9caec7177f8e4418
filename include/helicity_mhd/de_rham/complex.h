#pragma once

#include <helicity_mhd/de_rham/geometry.h>
#include <helicity_mhd/de_rham/space.h>

namespace helicity_mhd
{
/// The discrete de Rham complex H0(grad) -> H0(curl) -> H0(div) on a mesh, until that changes.
class DeRhamComplex
{
public:
  DeRhamComplex(const Mesh &mesh, const unsigned int degree)
    : mesh(mesh)
    , degree(degree)
    , geometry(mesh, degree)
    , nodes(mesh, Form::node, degree)
    , edges(mesh, Form::edge, degree)
    , faces(mesh, Form::face, degree)
    , lowest(degree > 1 ? std::make_unique<DeRhamComplex>(mesh, 1) : nullptr)
  {}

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

  /// The complex of degree 1 on the same mesh, on which the algebraic preconditioners work.
  const DeRhamComplex &lowest_order() const { return lowest ? *lowest : *this; }

  MPI_Comm communicator() const { return mesh.communicator(); }

private:
  const std::unique_ptr<const DeRhamComplex> lowest;
};
} // namespace helicity_mhd
