// The entry points that locate points and evaluate fields at them. compiled.py calls them.
#include "lagrange.h"
#include "mesh.h"

namespace tracer
{
/// A field as (cell, node, component). compiled.py repeats this layout.
struct Nodal
{
  void add(const Mesh &mesh, const Place &place, double *sums) const
  {
    const Index offset = place.cell * mesh.nodes_per_cell() * n_components;
    const auto add_from = [&](const auto *numbers) {
      add_values(mesh.degree, numbers + offset, n_components, place.reference, sums);
    };
    if (single_precision)
      add_from(static_cast<const float *>(values));
    else
      add_from(static_cast<const double *>(values));
  }

  const void *values;
  int n_components, single_precision;
};

namespace
{
/// The point, and its images on the opposite periodic faces if it lies near any.
void find_images(const Periods &periods, const Vector &point, std::vector<Vector> &images)
{
  images.assign(1, point);
  for (int d = 0; d < 3; ++d)
  {
    const double above = point[d] - periods.lower[d], length = periods.length[d];
    if (length > 0 && std::abs(above - length / 2) > 0.499 * length)
      for (std::size_t i = 0, n = images.size(); i < n; ++i)
      {
        images.push_back(images[i]);
        images.back()[d] += above < length / 2 ? length : -length;
      }
  }
}
} // namespace

extern "C" void locate(const Mesh *mesh,
                       const Index n,
                       const Vector *points,
                       const double slack,
                       Index *cells,
                       Vector *reference)
{
  for (Index i = 0; i < n; ++i)
  {
    const Place place = mesh->locate(points[i], slack);
    cells[i] = place.cell;
    reference[i] = place.reference;
  }
}

extern "C" void coordinates(
  const Mesh *mesh, const Index n, const Index *cells, const Vector *points, Vector *reference)
{
  for (Index i = 0; i < n; ++i)
    reference[i] = mesh->coordinates(cells[i], points[i]);
}

/// Adds to @p values, except where the cell is -1.
extern "C" void interpolate(const Mesh *mesh,
                            const Nodal *field,
                            const Index n,
                            const Index *cells,
                            const Vector *reference,
                            double *values)
{
  for (Index i = 0; i < n; ++i)
    if (cells[i] >= 0)
      field->add(*mesh, {cells[i], reference[i]}, values + i * field->n_components);
}

/// Adds up the values of the cells that hold each point, and counts them. With @p sizes, only the
/// largest of those cells counts.
extern "C" void sum_over_holders(const Mesh *mesh,
                                 const Periods *periods,
                                 const Nodal *field,
                                 const double *sizes,
                                 const Index n,
                                 const Vector *points,
                                 const double slack,
                                 double *sums,
                                 Index *counts)
{
  std::vector<Vector> images;
  std::vector<Place> holders;
  const auto larger = [&](const Place &a, const Place &b) { return sizes[a.cell] > sizes[b.cell]; };
  for (Index i = 0; i < n; ++i)
  {
    holders.clear();
    find_images(*periods, points[i], images);
    for (const Vector &image : images)
      mesh->find_holders(image, slack, holders);
    if (sizes != nullptr && !holders.empty())
    {
      holders[0] = *std::min_element(holders.begin(), holders.end(), larger);
      holders.resize(1);
    }
    for (const Place &place : holders)
      field->add(*mesh, place, sums + i * field->n_components);
    counts[i] = static_cast<Index>(holders.size());
  }
}
} // namespace tracer
