#include <helicity_mhd/mesh/walls.h>
#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/wall_friction.h>

namespace helicity_mhd
{
WallFriction::WallFriction(LinearSolvers &solvers, const BoundarySet &no_slip)
  : solvers(solvers)
  , no_slip(no_slip)
  , faces(solvers.complex, no_slip, kernels::gauss(static_cast<int>(solvers.complex.degree) + 1))
{
  const DeRhamComplex &complex = solvers.complex;
  penalty_diagonal = face_diagonal(
    faces, complex.edges, [&](const FaceBatch &face, const std::size_t lane, const int c) {
      return penalty(complex, face)[lane] / face.thickness[lane] *
             complex.geometry.mean_metric(face.cells[lane])[c];
    });
  Vector ratio = penalty_diagonal;
  ratio.scale(solvers.mass_inverse.inverse_diagonal);
  stiffness = ratio.linfty_norm();
}

void WallFriction::add(const double factor, Vector &load, const Vector &u) const
{
  boundary_loop(faces,
                std::tuple(edge(u)),
                std::tuple(edge(load).adding()),
                [&](const FaceBatch &face, const auto &u, auto &result) {
                  auto on_curl = curl(u);
                  FaceValues of_u = face.values(u), of_curl = face.values(on_curl);
                  const Lanes sigma = penalty(faces.complex, face);
                  for (std::size_t q = 0; q < face.points.size(); ++q)
                  {
                    const LaneVector &n = face.points[q].normal,
                                     slip = factor * face.points[q].tangential(of_u[q]);
                    of_u[q] = factor * cross(n, of_curl[q]) + sigma * slip;
                    of_curl[q] = cross(slip, n);
                  }
                  face.integrate(of_u, result);
                  face.integrate(of_curl, on_curl);
                  result += curl_transpose(on_curl);
                });
}

bool WallFriction::is_strong(const double tau) const
{
  return tau * stiffness > 3;
}

void WallFriction::set_weights(const double tau)
{
  if (tau == tau_of_weights)
    return;
  tau_of_weights = tau;
  const DeRhamComplex &complex = solvers.complex;
  if (!interior)
  {
    interior.emplace(solvers, without(complex.free_boundaries, no_slip));
    correction.emplace(complex.edges, interior->complex.edges.constrained_boundaries);
  }

  Vector diagonal = operators::approximate_diagonal(complex, Form::edge, 1, tau);
  // Nitsche's other two terms take back the rest.
  combine(diagonal, 0.6 * tau, penalty_diagonal);
  velocity_weights = operators::reciprocal(interior->on_walls(diagonal));

  // A harmonic pressure of wave number k meets the resistance tau k per area. The geometric mean of
  // the wave numbers that feel the wall stands for all of them, and the factor is fitted.
  const double lowest = std::max(1 / std::sqrt(tau), M_PI / complex.geometry.extent());
  pressure_weights = operators::reciprocal(
    face_diagonal(faces, complex.nodes, [&](const FaceBatch &face, const std::size_t lane, int) {
      Point k = complex.geometry.squared_wave_numbers(face.cells[lane]);
      k[face.face / 2] = 0;
      const double highest = complex.degree * std::sqrt(k[0] + k[1] + k[2]);
      const double area = complex.geometry.volume(face.cells[lane]) / face.thickness[lane];
      return area / (0.3 * tau * std::sqrt(highest * std::min(lowest, highest)));
    }));
}

void WallFriction::precondition_velocity(const double tau,
                                         const double reduction,
                                         Vector &x,
                                         const Vector &rhs)
{
  set_weights(tau);
  const Vector load = interior->part(rhs);
  Vector inside = zero_like(load);
  interior->solvers.precondition_edges(tau, reduction, inside, load);

  // (1 - R) weights (1 - R)^T
  Vector on_walls = rhs;
  interior->clear_walls(on_walls);
  correction->add_transpose(on_walls);
  combine(on_walls, 1, rhs, -1);
  on_walls.scale(velocity_weights);
  correction->add(x = on_walls);
  combine(x, 2, on_walls, -1);
  interior->add(x, 1, inside);
}

void WallFriction::add_pressure_correction(const double tau, Vector &x, const Vector &rhs)
{
  set_weights(tau);
  for_each_entry(
    x, [x = x.begin(), rhs = rhs.begin(), weight = pressure_weights.begin()](const std::size_t i) {
      x[i] += weight[i] * rhs[i];
    });
}
} // namespace helicity_mhd
