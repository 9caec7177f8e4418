#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/de_rham/point_evaluator.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/walls/wall_data.h>

#include <fmt/format.h>

namespace helicity_mhd
{
WallSamples::WallSamples(const BoundaryFaces &faces,
                         const Case::VectorFunction &function,
                         const bool depends_on_time,
                         std::optional<BoundarySet> only_on)
  : faces(faces)
  , function(function)
  , depends_on_time(depends_on_time)
  , only_on(std::move(only_on))
{}

const WallSamples::Values &WallSamples::at(const double time) const
{
  for (const auto &[known, values] : recent)
    if (known == time || !depends_on_time)
      return values;

  Values values;
  on_all_ranks(faces.complex.communicator(), [&] {
    for (const FaceBatch &face : faces.batches)
    {
      auto &of_face = values.emplace_back(face.points.size());
      if (function && (!only_on || only_on->count(face.boundary) > 0))
        for (std::size_t q = 0; q < of_face.size(); ++q)
          for (std::size_t lane = 0; lane < face.cells.size(); ++lane)
            of_face[q].set_lane(lane, function(face.points[q].position.in_lane(lane), time));
    }
  });
  if (recent.size() == 2)
    recent.pop_front();
  return recent.emplace_back(time, std::move(values)).second;
}

WallCurvature::WallCurvature(const BoundaryFaces &faces, const WallShape &shape)
{
  for (const FaceBatch &face : faces.batches)
  {
    auto &of_face = rows.emplace_back(face.points.size());
    for (std::size_t lane = 0; lane < face.cells.size() && shape.is_curved(face.boundary); ++lane)
      for (std::size_t q = 0; q < face.points.size(); ++q)
      {
        const auto S =
          shape.at(faces.complex.mesh.cells()[face.cells[lane]], face.face, face.reference_point(q))
            .shape_operator;
        for (unsigned int i = 0; i < 3; ++i)
          of_face[q][i].set_lane(lane, S[i]);
      }
  }
}

std::vector<WallTrace> measure_traces(const BoundaryFaces &faces,
                                      const WallShape &shape,
                                      const std::function<Point(const Point &)> &function,
                                      const std::size_t stride)
{
  const Mesh &mesh = faces.complex.mesh;
  std::vector<WallTrace> traces(mesh.shape().boundary_names.size());
  std::vector<double> sums(3 * traces.size());
  on_all_ranks(mesh.communicator(), [&] {
    for (const FaceBatch &face : faces.batches)
      for (std::size_t lane = 0; lane < face.cells.size() && face.index % stride == 0; ++lane)
        for (std::size_t q = 0; q < face.points.size(); ++q)
        {
          const FaceBatch::QuadraturePoint &point = face.points[q];
          WallShape::AtPoint wall{point.position.in_lane(lane), point.normal.in_lane(lane), {}};
          if (shape.is_curved(face.boundary))
            wall = shape.at(mesh.cells()[face.cells[lane]], face.face, face.reference_point(q));
          const Point v = function(wall.position), along = cross(v, wall.normal);
          double *sum = &sums[std::size_t{3} * face.boundary];
          sum[0] += point.JxW[lane] * dot(v, wall.normal) * dot(v, wall.normal);
          sum[1] += point.JxW[lane] * dot(along, along);
          sum[2] += point.JxW[lane];
        }
  });
  sums = sum_over_ranks(sums, mesh.communicator());
  for (std::size_t id = 0; id < traces.size(); ++id)
    if (const double area = sums[3 * id + 2]; area > 0)
      traces[id] = {std::sqrt(sums[3 * id] / area), std::sqrt(sums[3 * id + 1] / area), area};
  return traces;
}

namespace
{
/// The shares by which a field along a wall may seem to cross it, and a balanced flux may not sum
/// to zero. A formula has round-off, differences and the quadrature; a file has its digits, the
/// interpolation and the measurement.
struct Errors
{
  double on_flat_walls, on_curved_walls, of_net_flux;
};
constexpr Errors of_formulas{1e-14, 1e-8, 1e-3}, of_files{1e-5, 1e-3, 0.1};

/// A coefficient of a face field on a wall, whose outward flux is its value times the weight.
struct FluxEntry
{
  std::size_t place;
  double weight;
};

/// Projects the flux density on the unit cube's face.
std::vector<FluxEntry>
project_fluxes(const BoundaryFaces &faces, const WallSamples::Values &B, CellValues &values)
{
  const NodalBasis &basis = faces.complex.faces.basis;
  const kernels::Rule rule = load_quadrature(faces.complex), nodes = kernels::gauss(basis.degree);
  const kernels::Matrix1D at_points = interpolation(nodes, rule);
  std::vector<FluxEntry> entries;
  for (const FaceBatch &face : faces.batches)
    for (unsigned int i = 0, d = face.face / 2; i < basis.size; ++i)
      if (basis.entity(i).dimension() == 2 && basis.entity(i).face() == face.face)
      {
        const int a = basis.index(i).along[d == 0 ? 1 : 0],
                  b = basis.index(i).along[d == 2 ? 1 : 2];
        Lanes flux{};
        for (int q = 0; q < rule.size * rule.size; ++q)
          flux += at_points.entry[q % rule.size][a] * at_points.entry[q / rule.size][b] *
                  face.points[q].JxW * dot(B[face.index][q], face.points[q].normal);
        for (std::size_t lane = 0; lane < face.cells.size(); ++lane)
        {
          entries.push_back({face.cells[lane] * basis.size + i,
                             (face.face % 2 == 1 ? 1 : -1) * nodes.weights[a] * nodes.weights[b]});
          values[entries.back().place] = flux[lane] / entries.back().weight;
        }
      }
  return entries;
}
} // namespace

WallFlux wall_flux(const DeRhamComplex &complex,
                   const Walls &walls,
                   const Case::VectorFunction &B,
                   const double size,
                   const bool is_measured)
{
  if (!B || walls.conducting.empty())
    return {};
  const WallShape shape(complex.mesh, walls.conducting);
  const std::vector<WallTrace> traces =
    measure_traces(BoundaryFaces(complex, walls.conducting, load_quadrature(complex)),
                   shape,
                   [&](const Point &x) { return B(x, 0); });
  const Errors &errors = is_measured ? of_files : of_formulas;
  BoundarySet crossed;
  double area = 0;
  for (const unsigned int id : walls.conducting)
    if (traces[id].crosses(shape.normal_error(id),
                           (shape.is_curved(id) ? errors.on_curved_walls : errors.on_flat_walls) *
                             size))
    {
      crossed.insert(id);
      area += traces[id].area;
    }
  if (crossed.empty())
    return {};

  const BoundaryFaces faces(complex, crossed, load_quadrature(complex));
  CellValues values(complex.faces.n_cells * complex.faces.basis.size);
  const std::vector<FluxEntry> entries =
    project_fluxes(faces, WallSamples(faces, B, false).at(0), values);
  if (!walls.outlets().empty())
    return {complex.faces.from_cells(values)};

  std::array<long double, 2> shares{};
  for (const FluxEntry &entry : entries)
  {
    shares[0] += entry.weight * values[entry.place];
    shares[1] += std::abs(entry.weight * values[entry.place]);
  }
  const auto [net, total] =
    sum_over_ranks(std::array{static_cast<double>(shares[0]), static_cast<double>(shares[1])},
                   complex.communicator());
  if (std::abs(net) > errors.of_net_flux * total + errors.on_curved_walls * size * area)
    throw InputError(fmt::format(
      "Initial conditions: the magnetic field has a net flux of {:.3g} {} the domain through its "
      "conducting walls, where {:.3g} crosses in all. What enters must leave through a closed "
      "wall; "
      "an open one admits none.{}",
      std::abs(net),
      net > 0 ? "out of" : "into",
      total,
      is_measured
        ? " Up to 10% of a file's flux is removed. A wall in Walls/Pseudo-vacuum, such as "
          "the one opposite a magnetogram, lets any amount pass."
        : ""));
  // In proportion, so that no flux appears where there was none.
  for (const FluxEntry &entry : entries)
    values[entry.place] -=
      total > 0 ? net / total * std::abs(entry.weight * values[entry.place]) / entry.weight : 0;
  return {complex.faces.from_cells(values), net, total};
}
} // namespace helicity_mhd
