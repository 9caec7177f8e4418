#include <helicity_mhd/comparison/taylor_hood.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/chebyshev.h>

namespace helicity_mhd
{
namespace
{
using kernels::Matrix1D;
constexpr int none = -1;

Point cell_sides(const Parameters::Mesh &box)
{
  Point sides;
  for (unsigned int d = 0; d < 3; ++d)
    sides[d] = std::ldexp((box.upper_corner[d] - box.lower_corner[d]) / box.cells[d],
                          -static_cast<int>(box.refinements));
  return sides;
}

/// The integrals of products of node functions of two degrees, each differentiated in the given
/// direction or in none.
DenseCellMatrix integrals(const Point &sides,
                          const int test_degree,
                          const int test_direction,
                          const int trial_degree,
                          const int trial_direction)
{
  const kernels::Rule rule = kernels::gauss(3), test = kernels::gauss_lobatto(test_degree + 1),
                      trial = kernels::gauss_lobatto(trial_degree + 1);
  std::array<Matrix1D, 3> factors;
  double scale = 1;
  for (int d = 0; d < 3; ++d)
  {
    factors[d] = transposed(interpolation(test, rule, d == test_direction)) * weight_matrix(rule) *
                 interpolation(trial, rule, d == trial_direction);
    scale *= (d == test_direction ? 1 : sides[d]) / (d == trial_direction ? sides[d] : 1);
  }
  return {scale, factors};
}

DenseCellMatrix mass_matrix(const Point &sides, const int degree)
{
  return integrals(sides, degree, none, degree, none);
}

DenseCellMatrix laplace_matrix(const Point &sides, const int degree)
{
  DenseCellMatrix sum = integrals(sides, degree, 0, degree, 0);
  for (const int d : {1, 2})
    sum.add(1, integrals(sides, degree, d, degree, d));
  return sum;
}

/// The cell's inverse mass matrix of degree 2, weighted on both sides by each node's share.
DenseCellMatrix weighted_inverse_mass(const Point &sides)
{
  const kernels::Rule nodes = kernels::gauss_lobatto(3);
  const Matrix1D shares{3, 3, {{0.5}, {0, 1}, {0, 0, 0.5}}},
    factor = shares * inverse(kernels::mass_matrix(nodes, nodes)) * shares;
  return {1 / (sides[0] * sides[1] * sides[2]), {{factor, factor, factor}}};
}

Operator as_operator(const DenseCellMatrix &matrix, const Space &space)
{
  return [matrix, &space](Vector &dst, const Vector &src) { dst = matrix.apply(space, src); };
}

/// A fixed polynomial that comes near the inverse, and is positive definite as MINRES needs.
Operator approximate_inverse(const Operator &matrix,
                             const Operator &preconditioner,
                             const Vector &mask,
                             const unsigned int n_lanczos_steps)
{
  // Better blocks cost more than the iterations that they save.
  constexpr double reduction = 0.35;
  Spectrum spectrum = estimate_spectrum(matrix, preconditioner, mask, n_lanczos_steps);
  spectrum.largest *= 1.1;
  return [=](Vector &x, const Vector &rhs) {
    iterate_chebyshev(matrix, preconditioner, spectrum, reduction, x, rhs);
  };
}
} // namespace

TaylorHood::TaylorHood(const Mesh &mesh, const Parameters::Mesh &box)
  : velocity(mesh, Form::node, 2)
  , pressure(mesh, Form::node, 1, mesh.shape().all_boundaries())
  , sides(cell_sides(box))
  , mass(mass_matrix(sides, 2))
  , laplacian(laplace_matrix(sides, 2))
  , inverse_mass(weighted_inverse_mass(sides))
  , one(pressure.from_cells(CellValues(pressure.n_cells * pressure.basis.size, 1)))
  , lumped_mass(mass_matrix(sides, 1).apply(pressure, one))
  , inverse_lumped_mass(operators::reciprocal(lumped_mass))
  , inverse_diagonal(operators::reciprocal(mass.diagonal(velocity)))
  , volume(dot(one, lumped_mass))
  , n_lanczos_steps(20 + (2 * (box.cells[0] + box.cells[1] + box.cells[2]) << box.refinements))
{
  for (int d = 0; d < 3; ++d)
  {
    derivatives.push_back(integrals(sides, 1, none, 2, d));
    derivatives_transposed.push_back(derivatives.back().transposed());
  }
}

void TaylorHood::integrate(PointEvaluator &points,
                           std::vector<Point> integrand,
                           VelocityValues &loads) const
{
  for (CellValues &component : loads)
  {
    points.integrate(velocity.basis, integrand, component);
    for (Point &value : integrand)
      value = {{value[1], value[2], 0}};
  }
}

BlockVector TaylorHood::assemble(const VelocityValues &loads) const
{
  return BlockVector({velocity.assemble(loads[0]),
                      velocity.assemble(loads[1]),
                      velocity.assemble(loads[2]),
                      pressure.make_vector()});
}

Vector TaylorHood::apply(const double alpha, const double beta, const Vector &component) const
{
  return DenseCellMatrix(mass).add(alpha - 1, mass).add(beta, laplacian).apply(velocity, component);
}

double TaylorHood::squared_norm(const double alpha, const double beta, const BlockVector &u) const
{
  double sum = 0;
  for (unsigned int c = 0; c < 3; ++c)
    sum += dot(u.block(c), apply(alpha, beta, u.block(c)));
  return sum;
}

double TaylorHood::squared_load_norm(const BlockVector &load) const
{
  double sum = 0;
  for (unsigned int c = 0; c < 3; ++c)
    sum += local_dot(load.block(c), inverse_diagonal, load.block(c));
  return dealii::Utilities::MPI::sum(sum, one.get_mpi_communicator());
}

Vector TaylorHood::divergence(const BlockVector &u) const
{
  CellValues loads;
  for (unsigned int c = 0; c < 3; ++c)
    derivatives[c].vmult_add(loads, velocity.to_cells(u.block(c)));
  return pressure.assemble(loads);
}

double TaylorHood::divergence_norm(const BlockVector &u) const
{
  return weighted_norm(divergence(u), inverse_lumped_mass);
}

void TaylorHood::vmult(const double tau,
                       BlockVector &result,
                       const BlockVector &u,
                       const Vector &P) const
{
  const DenseCellMatrix matrix = DenseCellMatrix(mass).add(tau, laplacian);
  CellValues minus_P = pressure.to_cells(P), divergence_loads;
  for (double &value : minus_P)
    value = -value;
  for (unsigned int c = 0; c < 3; ++c)
  {
    const CellValues component = velocity.to_cells(u.block(c));
    CellValues loads;
    matrix.vmult_add(loads, component);
    derivatives_transposed[c].vmult_add(loads, minus_P);
    derivatives[c].vmult_add(divergence_loads, component);
    result.block(c) = velocity.assemble(loads);
  }
  result.block(3) = pressure.assemble(divergence_loads);
  result.block(3) *= -1;
}

const Operator &TaylorHood::velocity_preconditioner(const double tau)
{
  // One built for a nearby step is as good.
  Operator &result = velocity_preconditioners[std::lround(
    std::log2(std::max(tau, std::numeric_limits<double>::min())))];
  if (!result)
    result = approximate_inverse(as_operator(DenseCellMatrix(mass).add(tau, laplacian), velocity),
                                 as_operator(inverse_mass, velocity),
                                 inverse_diagonal,
                                 n_lanczos_steps);
  return result;
}

void TaylorHood::precondition_pressure(const double tau, Vector &result, const Vector &load)
{
  // On one cell without walls the only pressure is the constant, and its Laplacian is zero.
  if (pressure.numbering.n_global_unknowns == 1)
  {
    result = 0;
    return;
  }

  const auto invert = [this](const DenseCellMatrix &matrix) {
    const auto jacobi =
      [weights = operators::reciprocal(matrix.diagonal(pressure))](Vector &dst, const Vector &src) {
        dst = src;
        dst.scale(weights);
      };
    return approximate_inverse(as_operator(matrix, pressure), jacobi, one, n_lanczos_steps);
  };
  if (!inverse_pressure_laplacian)
  {
    inverse_pressure_laplacian = invert(laplace_matrix(sides, 1));
    inverse_pressure_mass = invert(mass_matrix(sides, 1));
  }

  // Cahouet and Chabard's approximation of the Schur complement, on pressures of zero mean.
  Vector consistent = load;
  combine(consistent, -dot(one, load) / volume, lumped_mass);
  inverse_pressure_laplacian(result, consistent);
  if (tau > 0)
  {
    Vector viscous = zero_like(load);
    inverse_pressure_mass(viscous, consistent);
    combine(result, tau, viscous);
  }
  remove_mean(result);
}

void TaylorHood::remove_mean(Vector &P) const
{
  combine(P, -dot(lumped_mass, P) / volume, one);
}

BlockVector TaylorHood::solve(const double tau, const BlockVector &rhs, const double reduction)
{
  const Operator &precondition_velocity = velocity_preconditioner(tau);
  BlockVector x = zero_like(rhs);
  minres(
    "The Stokes solve",
    [&](BlockVector &dst, const BlockVector &src) { vmult(tau, dst, src, src.block(3)); },
    [&](BlockVector &dst, const BlockVector &src) {
      for (unsigned int c = 0; c < 3; ++c)
        precondition_velocity(dst.block(c), src.block(c));
      precondition_pressure(tau, dst.block(3), src.block(3));
    },
    x,
    rhs,
    {reduction});
  return x;
}
} // namespace helicity_mhd
