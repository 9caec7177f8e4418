#pragma once

#include <helicity_mhd/de_rham/nodal_basis.h>
#include <helicity_mhd/mesh/triangulation.h>

#include <deal.II/dofs/dof_handler.h>

#include <map>

namespace helicity_mhd
{
/// Finds the DoFHandler's index of each nodal coefficient of a cell.
///
/// deal.II 9.4 orients the higher Nedelec and Raviart-Thomas functions wrongly on general meshes,
/// so only its numbering is used. A shared coefficient lives in the frame of its line's or face's
/// own vertex order, and each cell compares that order with its own. Periodic images all use
/// the frame of one of them.
class Orientation
{
public:
  using Index = dealii::types::global_dof_index;

  struct Dof
  {
    Index index;
    double sign;
  };

  Orientation(const Mesh &mesh, const NodalBasis &basis);

  const dealii::IndexSet &locally_owned_dofs() const { return dof_handler.locally_owned_dofs(); }

  /// Coefficient @p i of @p cell, or with @p wrap of the first of its periodic images. The cell
  /// may be a parent, if the coefficient's entity belongs to an active neighbour.
  Dof dof(const Mesh::Triangulation::cell_iterator &cell, unsigned int i, bool wrap = true) const;

private:
  /// The position among the entity's own coefficients, and the sign.
  Dof on_entity(const Mesh::Triangulation::cell_iterator &cell,
                unsigned int i,
                const std::optional<Mesh::Triangulation::PeriodicPlace> &periodic) const;
  Index dof_index(const Mesh::Triangulation::cell_iterator &cell,
                  const Entity &entity,
                  unsigned int position) const;

  const Mesh::Triangulation &tria;
  const NodalBasis &basis;
  dealii::DoFHandler<3> dof_handler;
  std::vector<unsigned int> interior_position;
  std::map<Mesh::Triangulation::PeriodicKey, std::vector<Index>> first_image;
};
} // namespace helicity_mhd
