#include "mesh.h"

#include "lagrange.h"

#include <limits>

namespace tracer
{
namespace
{
constexpr double infinity = std::numeric_limits<double>::infinity();

/// Whether the point is in the cell, give or take the slack and the rounding of the faces.
bool within(const Vector &reference, const Vector &rounding, const double slack)
{
  for (int d = 0; d < 3; ++d)
    if (!(std::abs(reference[d]) <= 0.5 + rounding[d] + slack))
      return false;
  return true;
}

template <typename Visitor>
void for_each_holder(const Mesh &mesh,
                     const Vector &point,
                     const double slack,
                     const Visitor &visit)
{
  Index bin = 0;
  for (int d = 2; d >= 0; --d)
  {
    const double *first = mesh.dividers[d];
    bin = bin * (mesh.n_dividers[d] + 1) +
          (std::lower_bound(first, first + mesh.n_dividers[d], point[d]) - first);
  }
  for (Index entry = mesh.bin_starts[bin]; entry < mesh.bin_starts[bin + 1]; ++entry)
  {
    const Index cell = mesh.bin_cells[entry];
    const Vector affine = (point - mesh.centres[cell]) * mesh.to_reference[cell];
    if (!within(affine, mesh.rounding[cell], slack + mesh.bulge[cell]))
      continue;
    const Vector reference = mesh.coordinates(cell, point);
    if (within(reference, mesh.rounding[cell], slack))
      visit(Place{cell, reference});
  }
}
} // namespace

Vector Mesh::coordinates(const Index cell, const Vector &point) const
{
  Vector reference = (point - centres[cell]) * to_reference[cell];
  if (!curved)
    return reference;

  // Newton's method. Outside its cell the map may fold, so start inside and take short steps.
  for (double &coordinate : reference)
    coordinate = std::clamp(coordinate, -0.45, 0.45);
  for (int iteration = 0; iteration < 16 && largest(reference) < 3; ++iteration)
  {
    const Jet map = evaluate(degree, nodes + cell * nodes_per_cell(), reference);
    const Vector update = (point - map.value) * inverse(map.slopes);
    const double size = largest(update);
    reference = reference + std::min(1.0, 0.5 / size) * update;
    // The error left is about the square of the update.
    if (size < 1e-5)
      return reference;
  }
  return {infinity, infinity, infinity};
}

Matrix Mesh::inverse_jacobian(const Place &place) const
{
  if (!curved)
    return to_reference[place.cell];
  return inverse(evaluate(degree, nodes + place.cell * nodes_per_cell(), place.reference).slopes);
}

Place Mesh::locate(const Vector &point, const double slack) const
{
  Place best = {-1, {}};
  for_each_holder(*this, point, slack, [&](const Place &place) {
    if (best.cell < 0 || largest(place.reference) < largest(best.reference))
      best = place;
  });
  return best;
}

void Mesh::find_holders(const Vector &point, const double slack, std::vector<Place> &holders) const
{
  for_each_holder(*this, point, slack, [&](const Place &place) { holders.push_back(place); });
}
} // namespace tracer
