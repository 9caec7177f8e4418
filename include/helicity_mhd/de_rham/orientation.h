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

  using Cell = Mesh::Triangulation::cell_iterator;

  /// The cell may be a parent, for the coefficients whose entities belong to an active neighbour.
  class OnCell
  {
  public:
    OnCell(const Orientation &orientation, const Cell &cell)
      : orientation(orientation)
      , cell(cell)
    {}

    /// Coefficient @p i, or with @p wrap that of the first of its periodic images.
    Dof dof(unsigned int i, bool wrap = true);

  private:
    /// An entity's indices, and how its own axes s and t lie in the cell.
    struct Frame
    {
      std::vector<Index> indices;
      const std::vector<Index> *first_image;
      int s = 0;
      bool flip_s = false, flip_t = false;
    };
    Frame find_frame(const Entity &entity) const;

    /// The position among the entity's own coefficients, and the sign.
    Dof on_entity(unsigned int i, const Frame &frame) const;

    const Orientation &orientation;
    const Cell cell;
    std::array<std::optional<Frame>, Entity::count> frames;
  };

private:
  std::vector<Index> indices_on(const Cell &cell, const Entity &entity) const;

  const Mesh::Triangulation &tria;
  const NodalBasis &basis;
  dealii::DoFHandler<3> dof_handler;
  std::vector<unsigned int> interior_position;
  std::array<unsigned int, Entity::count> n_dofs{};
  std::map<Mesh::Triangulation::PeriodicKey, std::vector<Index>> first_image;
};
} // namespace helicity_mhd
