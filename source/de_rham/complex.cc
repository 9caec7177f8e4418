#include <helicity_mhd/de_rham/complex.h>

namespace helicity_mhd
{
DeRhamComplex::DeRhamComplex(const Mesh &mesh, const unsigned int degree)
  : mesh(mesh)
  , degree(degree)
  , geometry(mesh, degree)
  , nodes(mesh, Form::node, degree)
  , edges(mesh, Form::edge, degree)
  , faces(mesh, Form::face, degree)
{}

const DeRhamComplex *DeRhamComplex::coarser() const
{
  // Below this, algebraic multigrid costs little.
  constexpr std::uint64_t few_cells = 5000;
  if (!looked_for_coarser && degree > 1)
    coarser_complex = std::make_unique<DeRhamComplex>(mesh, 1);
  else if (!looked_for_coarser && mesh.n_global_cells() > few_cells &&
           (coarser_mesh = mesh.coarsened()))
    coarser_complex = std::make_unique<DeRhamComplex>(*coarser_mesh, 1);
  looked_for_coarser = true;
  return coarser_complex.get();
}
} // namespace helicity_mhd
