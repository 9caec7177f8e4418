#pragma once

#include <helicity_mhd/kernels/mass.h>
#include <helicity_mhd/mesh/mesh.h>

#include <cmath>

namespace helicity_mhd
{
/// The cells' polynomial maps, of the spaces' degree, and the metric that the mass matrices need.
class Geometry
{
public:
  Geometry(const Mesh &mesh, unsigned int degree, const Point &derivative_factors = {{1, 1, 1}});

  const unsigned int degree;
  const std::size_t n_cells;

  /// G, C and div multiply each derivative by its factor. Along a direction in which nothing varies
  /// that changes no solution, and a factor below 1 makes flat cells as easy as cubes.
  const Point derivative_factors;

  /// Coordinate @p d of the cell's (degree + 1)^3 nodes.
  const double *nodes(const std::size_t cell, const unsigned int d) const
  {
    return &positions[(3 * cell + d) * n_nodes];
  }

  double volume(const std::size_t cell) const { return volumes[cell]; }

  double total_volume() const { return domain_volume; }

  /// A rectangular box, in any orientation.
  bool is_cartesian(const std::size_t cell) const { return !curved[cell]; }

  /// The corners of the bounding box of all nodes, and its longest side.
  const Point &lower_corner() const { return lower; }
  const Point &upper_corner() const { return upper; }
  double extent() const { return longest_side; }

  /// A power of two near the extent. The single-precision metric is in this unit of length.
  double length_unit() const { return std::exp2(std::ilogb(longest_side)); }

  /// The largest sum over a cell's directions of (degree / side)^2, with derivative_factors.
  double squared_grid_number() const { return finest; }

  /// For the cells from @p first on that fill a register V.
  template <int p, typename V>
  kernels::CellMetric<p, V> metric(const std::size_t first) const
  {
    const auto &table = std::get<Metric<kernels::NumberOf<V>>>(metrics);
    const auto *diagonal = &table.diagonal[kernels::interleaved(first, 0, 3)];
    const std::size_t start = curved_start[first / kernels::batch_size],
                      lane = first % kernels::batch_size;
    if (start == cartesian_batch)
      return {diagonal, nullptr, nullptr};
    return {diagonal, &table.edge[start + lane], &table.face[start + lane]};
  }

  /// The cell mean of g's diagonal: the volume over the squared sides, on a Cartesian cell.
  Point mean_metric(const std::size_t cell) const
  {
    const double *g = &std::get<0>(metrics).diagonal[kernels::interleaved(cell, 0, 3)];
    return {{g[0], g[kernels::batch_size], g[std::size_t{2} * kernels::batch_size]}};
  }

  /// The squares of 1 / side that the derivatives see.
  Point squared_wave_numbers(std::size_t cell) const;

  /// The metric g of one cell at Gauss point @p q, or its inverse for Form::face.
  std::array<double, kernels::n_metric_entries>
  metric(std::size_t cell, unsigned int q, Form form) const;

private:
  template <typename Number>
  struct Metric
  {
    std::vector<Number> diagonal, edge, face;
  };

  void place_nodes(const Mesh &mesh);
  void compute_metric(MPI_Comm communicator);

  static constexpr std::size_t cartesian_batch = -1;

  const std::size_t n_nodes;
  std::vector<double> positions, volumes;
  std::vector<bool> curved;
  Point lower{}, upper{};
  double longest_side = 0, domain_volume = 0, finest = 0;
  std::vector<std::size_t> curved_start;
  std::tuple<Metric<double>, Metric<float>> metrics;
};
} // namespace helicity_mhd
