#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/operators/radau.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/walls/footpoints.h>

namespace helicity_mhd
{
using namespace kernels;

namespace
{
/// The accuracy to which a change of mesh keeps B . n, with a margin.
constexpr double least_normal_share = 1e-10;

/// The points of the loads, between the two ends.
Rule with_ends(const DeRhamComplex &complex)
{
  const Rule inner = load_quadrature(complex);
  Rule rule{inner.size + 2};
  std::copy_n(inner.points, inner.size, rule.points + 1);
  std::copy_n(inner.weights, inner.size, rule.weights + 1);
  rule.points[inner.size + 1] = 1;
  return rule;
}

BoundarySet dragging(const Walls &walls)
{
  return without(walls.moving, walls.pseudo_vacuum);
}

/// From values at the points of @p rule to the nodes of degree @p p: the two ends as they are, and
/// between them the function that vanishes at the ends and has the same moments up to degree p - 2.
Matrix1D ends_and_moments(const int p, const Rule &rule)
{
  const Rule nodes = gauss_lobatto(p + 1);
  Matrix1D result{p + 1, rule.size};
  result.entry[0][0] = result.entry[p][rule.size - 1] = 1;
  if (p == 1)
    return result;

  // The inner nodes' Lagrange polynomials of degree p - 2 test only their own node.
  Rule inner{p - 1};
  std::copy_n(nodes.points + 1, p - 1, inner.points);
  const Matrix1D tests = transposed(interpolation(inner, rule)) * weight_matrix(rule),
                 moments = tests * interpolation(nodes, rule);
  for (int i = 1; i < p; ++i)
    for (int q = 0; q < rule.size; ++q)
      result.entry[i][q] = tests.entry[i - 1][q] / moments.entry[i - 1][i];
  return result;
}
} // namespace

Footpoints::Footpoints(const DeRhamComplex &complex, const Walls &walls, const Case &problem)
  : complex(complex)
  , faces(complex, dragging(walls), with_ends(complex))
  , velocity(faces, problem.wall_velocity, problem.walls_depend_on_time)
{
  for (unsigned int face = 0; face < 6; ++face)
    find_coefficients(face, with_ends(complex));

  const Space &edges = complex.edges;
  at_rest = complex.mesh.entities_on(
    without(without(complex.mesh.shape().all_boundaries(), walls.pseudo_vacuum), dragging(walls)));
  CellValues shares(edges.n_cells * edges.basis.size);
  for (const FaceBatch &face : faces.batches)
    for (const std::uint32_t cell : face.cells)
      for (const Coefficient &c : coefficients[face.face])
        if (const unsigned int bit = edges.basis.entity(c.index).bit(); (at_rest[cell] & bit) == 0)
          shares[cell * edges.basis.size + c.index] +=
            (complex.mesh.cells()[cell].hanging & bit ? 2 : 1) * c.share;
  inverse_shares = operators::reciprocal(edges.assemble_diagonal(shares));
}

void Footpoints::find_coefficients(const unsigned int face, const Rule &rule)
{
  const NodalBasis &basis = complex.edges.basis;
  const int p = basis.degree, d = static_cast<int>(face / 2), lower = d == 0 ? 1 : 0;
  const Rule nodes = gauss(p);
  const Matrix1D along = inverse(weight_matrix(nodes)) * transposed(interpolation(nodes, rule)) *
                         weight_matrix(rule),
                 across = ends_and_moments(p, rule);

  for (unsigned int i = 0; i < basis.size; ++i)
  {
    if (basis.entity(i).place[d] != face % 2)
      continue;
    const TensorIndex at = basis.index(i);
    const int a = at.component, b = 3 - d - a;
    Coefficient c{i, a, {}, nodes.weights[at.along[a]], {}};
    for (int q = 0; q < rule.size * rule.size; ++q)
    {
      const int first = q % rule.size, second = q / rule.size;
      c.weights.push_back(along.entry[at.along[a]][a == lower ? first : second] *
                          across.entry[at.along[b]][a == lower ? second : first]);
    }
    for (unsigned int j = 0; j < basis.size && basis.entity(i).dimension() == 2; ++j)
      if (const TensorIndex end = basis.index(j);
          end.component == a && end.along[a] == at.along[a] && end.along[d] == at.along[d] &&
          end.along[b] % p == 0)
        c.ends.emplace_back(
          j, radau_polynomial(p, end.along[b] == 0 ? 1 - basis.point(i)[b] : basis.point(i)[b]));
    coefficients[face].push_back(c);
  }
}

Footpoints::Transport Footpoints::transport(const Vector &B, const double time) const
{
  const WallSamples::Values &g = velocity.at(time);
  const std::size_t n = with_ends(complex).size;
  // By boundary, and last for all walls.
  std::vector<double> largest(complex.mesh.shape().boundary_names.size() + 1);
  boundary_loop(
    faces, std::tuple(face(B)), std::tuple(), [&](const FaceBatch &face, const auto &B) {
      const FaceValues values = face.values(B);
      const unsigned int normal = face.face / 2;
      for (std::size_t q = 0; q < face.points.size(); ++q)
      {
        const FaceBatch::QuadraturePoint &point = face.points[q];
        const LaneVector field =
          dot(values[q], point.normal) * cross(g[face.index][q], point.normal);
        for (std::size_t lane = 0; lane < face.cells.size(); ++lane)
        {
          // A normal field that is the round-off of the tangential one carries nothing.
          const Point E = field.in_lane(lane);
          if (std::abs(dot(values[q], point.normal)[lane]) <
              least_normal_share * coordinates::norm(values[q].in_lane(lane)))
            continue;
          largest.back() = std::max(largest.back(), coordinates::norm(E));
          for (const auto &[d, k] :
               {std::pair(normal == 0 ? 1U : 0U, q % n), std::pair(normal == 2 ? 1U : 2U, q / n)})
          {
            Entity line = Entity::from_number(Entity::count - 1);
            line.place[normal] = face.face % 2;
            line.place[d] = k / (n - 1);
            if (k % (n - 1) != 0 || (at_rest[face.cells[lane]] & line.bit()) == 0)
              continue;
            const Point along = point.contravariant[3 - normal - d].in_lane(lane);
            largest[face.boundary] =
              std::max(largest[face.boundary],
                       std::abs(coordinates::dot(E, along)) / coordinates::norm(along));
          }
        }
      }
    });
  largest = max_over_ranks(largest, complex.communicator());
  const auto worst = std::max_element(largest.begin(), largest.end() - 1);
  return {largest.back(), *worst, static_cast<unsigned int>(worst - largest.begin())};
}

Vector Footpoints::trace(const Vector &A, const Vector &B_harmonic, const double time) const
{
  const WallSamples::Values &g = velocity.at(time);
  Vector moments = complex.edges.make_vector();
  boundary_loop(faces,
                std::tuple(edge(A), face(B_harmonic)),
                std::tuple(edge(moments)),
                [&](const FaceBatch &face, const auto &A, const auto &B_harmonic, auto &result) {
                  FaceValues values = face.values(B_harmonic + curl(A));
                  for (std::size_t q = 0; q < face.points.size(); ++q)
                  {
                    // Pulled back: the cell's tangents are the dual basis of the covariant vectors.
                    const FaceBatch::QuadraturePoint &point = face.points[q];
                    const LaneVector rate =
                      dot(values[q], point.normal) * cross(g[face.index][q], point.normal);
                    for (unsigned int c = 0; c < 3; ++c)
                      values[q].x[c] = dot(rate, point.contravariant[c]) /
                                       dot(point.covariant[c], point.contravariant[c]);
                  }

                  result = {};
                  for (const Coefficient &c : coefficients[face.face])
                  {
                    Lanes sum{};
                    for (std::size_t q = 0; q < face.points.size(); ++q)
                      sum += c.weights[q] * values[q].x[c.component];
                    // A hanging edge is half of the one that it adds to.
                    for (std::size_t lane = 0; lane < face.cells.size(); ++lane)
                      result.values[c.index][lane] =
                        (complex.mesh.cells()[face.cells[lane]].hanging &
                             complex.edges.basis.entity(c.index).bit()
                           ? 2
                           : 1) *
                        c.share * sum[lane];
                  }
                });
  moments.scale(inverse_shares);

  Vector trace = moments;
  boundary_loop(faces,
                std::tuple(edge(moments)),
                std::tuple(edge(trace).adding()),
                [&](const FaceBatch &face, const auto &moments, auto &result) {
                  result = {};
                  for (const Coefficient &c : coefficients[face.face])
                    for (const auto &[j, weight] : c.ends)
                      result.values[c.index] += weight * moments.values[j];
                });
  return trace;
}
} // namespace helicity_mhd
