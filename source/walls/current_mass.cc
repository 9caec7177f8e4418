#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/walls/current_mass.h>

namespace helicity_mhd
{
namespace
{
/// The other linear systems of a sweep are solved more evenly than conjugate gradients do it.
constexpr double margin = 0.1;

BoundarySet boundaries_of(const std::map<unsigned int, double> &conductance)
{
  BoundarySet boundaries;
  for (const auto &entry : conductance)
    boundaries.insert(entry.first);
  return boundaries;
}
} // namespace

CurrentMass::CurrentMass(const DeRhamComplex &complex, const Walls &walls)
  : conductance(walls.conductance)
  , faces(complex, boundaries_of(conductance), kernels::gauss(static_cast<int>(complex.degree) + 1))
{}

double CurrentMass::largest_conductance() const
{
  double largest = 0;
  for (const auto &entry : conductance)
    largest = std::max(largest, entry.second);
  return largest;
}

void CurrentMass::add(const double factor, Vector &load, const Vector &field) const
{
  operators::add_mass(faces.complex, factor, load, field);
  add_of_walls(factor, load, field);
}

void CurrentMass::add_of_walls(const double factor, Vector &load, const Vector &field) const
{
  if (!has_thin_walls())
    return;
  boundary_loop(faces,
                std::tuple(edge(field)),
                std::tuple(edge(load).adding()),
                [&](const FaceBatch &face, const auto &j, auto &result) {
                  const double weight = factor * conductance.at(face.boundary);
                  FaceValues values = face.values(j);
                  for (std::size_t q = 0; q < face.points.size(); ++q)
                    values[q] = weight * face.points[q].tangential(values[q]);
                  face.integrate(values, result);
                });
}

void CurrentMass::improve(LinearSolvers &solvers,
                          EdgeSystem &system,
                          const double reduction,
                          const Operator &add_more) const
{
  if (!has_thin_walls() && !add_more)
  {
    std::vector<EdgeSystem> systems{system};
    solvers.improve(systems, reduction);
    system.squared_correction = systems[0].squared_correction;
    return;
  }

  const Space &space = system.residual.space();
  Vector &weights = inverse_diagonals[&space];
  if (weights.size() == 0)
  {
    weights = face_diagonal(faces, space, [&](const FaceBatch &face, const auto lane, const int c) {
      return conductance.at(face.boundary) / face.thickness[lane] *
             faces.complex.geometry.mean_metric(face.cells[lane])[c];
    });
    combine(weights, 1, solvers.mass_inverse.diagonal);
    weights = operators::reciprocal(weights);
  }

  // As a resistivity the damping is overstated, which is slow but safe.
  const double tau = system.tau + system.damping.tau();
  const auto matrix = [&](Vector &load, const Vector &field) {
    operators::mass_and_curl_curl(solvers.complex, 1, tau, load, field);
    add_of_walls(1, load, field);
    if (add_more)
      add_more(load, field);
  };
  // The solvers' inverse is wrong only for the fields along the walls, and for all of those by much
  // the same factor.
  const auto precondition = [&](Vector &x, const Vector &rhs) {
    if (!has_thin_walls() || tau * faces.complex.geometry.squared_grid_number() > 1)
      solvers.precondition_edges(tau, margin, x, rhs);
    else
      (x = rhs).scale(weights);
  };
  Vector correction = zero_like(system.residual);
  conjugate_gradients("The solve for the current along the walls",
                      matrix,
                      precondition,
                      weights,
                      correction,
                      system.residual,
                      {margin * reduction});
  combine(system.solution, 1, correction);
  system.squared_correction = local_dot(correction, system.residual);
}

Vector CurrentMass::project(LinearSolvers &solvers, const Vector &load, Vector guess) const
{
  if (!has_thin_walls())
    return solvers.project(load, guess);
  constexpr double round_off = 1e-13;
  EdgeSystem system{guess = 0, load};
  improve(solvers, system, round_off);
  return guess;
}
} // namespace helicity_mhd
