// Finds points in the cells of a snapshot, from the tables that mesh.py makes.
#pragma once

#include "algebra.h"

#include <cstdint>
#include <vector>

namespace tracer
{
using Index = std::int64_t;

struct Place
{
  Index cell; ///< -1 outside the mesh.
  Vector reference;
};

/// compiled.py repeats this layout. Cells are unrelated, so hanging nodes need no special care.
struct Mesh
{
  Index nodes_per_cell() const { return (degree + 1) * (degree + 1) * (degree + 1); }

  /// The reference coordinates of a point in a given cell; may be infinite well outside it.
  Vector coordinates(Index cell, const Vector &point) const;

  /// What turns a vector at this place into one in reference coordinates.
  Matrix inverse_jacobian(const Place &place) const;

  /// The cell that holds the point deepest. It may lie outside by @p slack, a part of the cell.
  Place locate(const Vector &point, double slack) const;

  /// Appends all cells that hold the point.
  void find_holders(const Vector &point, double slack, std::vector<Place> &holders) const;

  int degree, curved;
  const Vector *nodes;

  /// Each cell's nearest affine map, the rounding of its faces, and how far it strays from that
  /// map.
  const Vector *centres;
  const Matrix *to_reference;
  const Vector *rounding;
  const double *bulge;

  /// A grid of bins, with the cells that meet each.
  std::array<const double *, 3> dividers;
  std::array<Index, 3> n_dividers;
  const Index *bin_starts, *bin_cells;
};

/// The periodic directions of the bounding box.
struct Periods
{
  Vector wrap(Vector point) const
  {
    for (int d = 0; d < 3; ++d)
      if (length[d] > 0)
        point[d] -= length[d] * std::floor((point[d] - lower[d]) / length[d]);
    return point;
  }

  Vector lower, length; ///< The length is zero between walls.
};
} // namespace tracer
