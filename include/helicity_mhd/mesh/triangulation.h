// The part of Mesh that needs deal.II's grid headers.
#pragma once

#include <helicity_mhd/mesh/mesh.h>

#include <deal.II/distributed/tria.h>

#include <optional>

namespace helicity_mhd
{
class Mesh::Triangulation : public dealii::parallel::distributed::Triangulation<3>
{
public:
  /// Orients the cells of @p shape consistently, in place, and refines to its starting level.
  /// Faces on a wall get the shape's boundary ids, and periodic ones get the id above all those.
  Triangulation(Shape &shape, MPI_Comm communicator);

  cell_iterator iterator(const OwnedCell &cell) const
  {
    return {this, static_cast<int>(cell.name.level), cell.index};
  }

  /// What all periodic images of an entity share: the number of the coarse entities that hold them,
  /// their centre's place in those, and their dimension.
  using PeriodicKey = std::array<unsigned int, 4>;

  /// The images of a line all point the same way, and those of a face start at the same corner.
  struct PeriodicPlace
  {
    PeriodicKey key;
    /// Whether a face's first axis is the second of the image that stands for all.
    bool is_transposed;
  };

  /// Empty unless the entity lies on a periodic boundary.
  std::optional<PeriodicPlace> periodic_place(const cell_iterator &cell,
                                              const Entity &entity) const;

  /// Prepares periodic_place() after a change of the mesh.
  void name_cells();

  /// Sets OwnedCell::boundary and OwnedCell::hanging.
  void classify_entities(std::vector<OwnedCell> &cells) const;

  bool is_periodic() const { return !seams.empty(); }

private:
  void join_periodic_faces();
  void number_seams(const CoarseMesh &mesh);

  /// A coarse entity on a periodic boundary. Its images have the same number.
  struct Seam
  {
    unsigned int number = no_vertex;
    bool is_transposed = false;
  };
  /// By Entity::number(), for the coarse cells that have any.
  std::vector<std::vector<Seam>> seams;

  /// By level and index.
  std::vector<std::vector<CellName>> names;
};
} // namespace helicity_mhd
