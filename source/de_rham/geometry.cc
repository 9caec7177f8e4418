#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/de_rham/geometry.h>
#include <helicity_mhd/de_rham/point_evaluator.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace helicity_mhd
{
using kernels::batch_size;
using kernels::n_metric_entries;

namespace
{
/// A rectangular cell deviates by less, unless it is very small beside its distance from the
/// origin.
constexpr double least_deviation = 1e-11;

/// The products of the rows of @p a, times @p factor.
std::array<double, n_metric_entries> gram(const PointEvaluator::Matrix &a, const double factor)
{
  const auto product = [&](const int i, const int j) {
    return factor * (a[i][0] * a[j][0] + a[i][1] * a[j][1] + a[i][2] * a[j][2]);
  };
  return {
    {product(0, 0), product(1, 1), product(2, 2), product(1, 2), product(0, 2), product(0, 1)}};
}
} // namespace

Geometry::Geometry(const Mesh &mesh, const unsigned int degree, const Point &derivative_factors)
  : degree(degree)
  , n_cells(mesh.cells().size())
  , derivative_factors(derivative_factors)
  , n_nodes(kernels::dofs_per_cell(Form::node, static_cast<int>(degree)))
  , positions(3 * n_nodes * n_cells)
  , volumes(n_cells)
  , curved(n_cells, true)
{
  place_nodes(mesh);
  compute_metric(mesh.communicator());
}

void Geometry::place_nodes(const Mesh &mesh)
{
  const NodalBasis basis(Form::node, degree);
  std::array<double, 6> bounds;
  bounds.fill(-Parameters::infinity);

  std::vector<Point> parent(n_nodes);
  for (std::size_t c = 0; c < n_cells; ++c)
  {
    const OwnedCell &cell = mesh.cells()[c];
    for (unsigned int i = 0; i < n_nodes && cell.hanging != 0; ++i)
      parent[i] = mesh.position(cell, basis.point(i), true);

    for (unsigned int i = 0; i < n_nodes; ++i)
    {
      // Hanging nodes follow the coarse neighbour's polynomial face, or there would be gaps.
      Point x{};
      if (cell.hanging & basis.entity(i).bit())
        for (const auto &[j, weight] : basis.from_parent(cell.name.child_number(), i))
          for (unsigned int d = 0; d < 3; ++d)
            x[d] += weight * parent[j][d];
      else
        x = mesh.position(cell, basis.point(i));

      for (unsigned int d = 0; d < 3; ++d)
      {
        positions[(3 * c + d) * n_nodes + i] = x[d];
        bounds[d] = std::max(bounds[d], x[d]);
        bounds[3 + d] = std::max(bounds[3 + d], -x[d]);
      }
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, bounds.data(), 6, MPI_DOUBLE, MPI_MAX, mesh.communicator());
  lower = {{-bounds[3], -bounds[4], -bounds[5]}};
  upper = {{bounds[0], bounds[1], bounds[2]}};
  longest_side = std::max({bounds[0] + bounds[3], bounds[1] + bounds[4], bounds[2] + bounds[5]});
}

void Geometry::compute_metric(MPI_Comm communicator)
{
  auto &[table, single] = metrics;
  table.diagonal.assign(3 * kernels::padded(n_cells), length_unit());

  PointEvaluator points(*this, kernels::gauss(static_cast<int>(degree) + 1));
  std::vector<double> edge(n_nodes * n_metric_entries * batch_size), face(edge.size());
  int inverted = 0;
  for (std::size_t first = 0; first < n_cells; first += batch_size)
  {
    bool any_curved = false;
    for (std::size_t cell = first; cell < std::min(n_cells, first + batch_size); ++cell)
    {
      points.reinit(cell);
      const auto corner = gram(points.tangents(0), 1);
      const double size = std::max({corner[0], corner[1], corner[2]});
      double deviation =
        std::max({std::abs(corner[3]), std::abs(corner[4]), std::abs(corner[5])}) / size;
      Point mean{};
      for (unsigned int q = 0; q < n_nodes; ++q)
      {
        const double determinant = points.determinant(q);
        inverted |= !(determinant > 0);
        volumes[cell] += points.JxW(q);
        const auto g = gram(points.normals(q), 1 / determinant),
                   g_inverse = gram(points.tangents(q), 1 / determinant);
        for (unsigned int k = 0; k < n_metric_entries; ++k)
        {
          edge[(q * n_metric_entries + k) * batch_size + cell - first] = g[k];
          face[(q * n_metric_entries + k) * batch_size + cell - first] = g_inverse[k];
        }
        for (unsigned int d = 0; d < 3; ++d)
        {
          mean[d] += points.weight(q) * g[d];
          for (unsigned int e = 0; e < 3; ++e)
            deviation = std::max(deviation,
                                 std::abs(points.tangents(q)[d][e] - points.tangents(0)[d][e]) /
                                   std::sqrt(size));
        }
      }
      for (unsigned int d = 0; d < 3; ++d)
        table.diagonal[kernels::interleaved(cell, d, 3)] = mean[d];
      const Point k = squared_wave_numbers(cell);
      finest = std::max(finest, degree * degree * (k[0] + k[1] + k[2]));
      curved[cell] = deviation > least_deviation;
      any_curved |= curved[cell];
    }

    curved_start.push_back(any_curved ? table.edge.size() : cartesian_batch);
    if (any_curved)
    {
      table.edge.insert(table.edge.end(), edge.begin(), edge.end());
      table.face.insert(table.face.end(), face.begin(), face.end());
    }
  }

  domain_volume = static_cast<double>(std::accumulate(volumes.begin(), volumes.end(), 0.L));
  MPI_Allreduce(MPI_IN_PLACE, &domain_volume, 1, MPI_DOUBLE, MPI_SUM, communicator);
  MPI_Allreduce(MPI_IN_PLACE, &finest, 1, MPI_DOUBLE, MPI_MAX, communicator);
  MPI_Allreduce(MPI_IN_PLACE, &inverted, 1, MPI_INT, MPI_MAX, communicator);
  if (inverted)
    throw InputError("The mesh has inverted cells. Refine it, or distort it less.");

  const auto rounded = [](const std::vector<double> &values, const double factor) {
    std::vector<float> result(values.size());
    std::transform(values.begin(), values.end(), result.begin(), [factor](const double value) {
      return static_cast<float>(factor * value);
    });
    return result;
  };
  single = {rounded(table.diagonal, 1 / length_unit()),
            rounded(table.edge, 1 / length_unit()),
            rounded(table.face, length_unit())};
}

Point Geometry::squared_wave_numbers(const std::size_t cell) const
{
  Point result = mean_metric(cell);
  for (unsigned int d = 0; d < 3; ++d)
    result[d] *= derivative_factors[d] * derivative_factors[d] / volumes[cell];
  return result;
}

std::array<double, n_metric_entries>
Geometry::metric(const std::size_t cell, const unsigned int q, const Form form) const
{
  const auto &table = std::get<Metric<double>>(metrics);
  std::array<double, n_metric_entries> g{};
  if (curved[cell])
    for (unsigned int k = 0; k < n_metric_entries; ++k)
      g[k] = (form == Form::face
                ? table.face
                : table.edge)[curved_start[cell / batch_size] +
                              kernels::interleaved(cell % batch_size, q * n_metric_entries + k, 0)];
  else
    for (unsigned int d = 0; d < 3; ++d)
    {
      const double scale = table.diagonal[kernels::interleaved(cell, d, 3)];
      g[d] = form == Form::face ? 1 / scale : scale;
    }
  return g;
}
} // namespace helicity_mhd
