#include <helicity_mhd/box/box_inverse.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/velocity_pressure.h>
#include <helicity_mhd/solvers/wall_friction.h>

namespace helicity_mhd
{
namespace
{
/// What one of Solver/Preconditioner cycles gains, and the most that single precision can.
constexpr double cycle_reduction = 0.2, single_precision_limit = 1e-5;
/// The sweeps diverge once an explicit rate of damping times the step nears 1.
constexpr double stiff_damping = 0.5;
/// A check costs about a solve, so this makes it 3% of them.
constexpr unsigned int guesses_to_trust = 32;
/// Better blocks of the preconditioner would not save GMRES an iteration. It needs 2 to 15, and
/// with twice that MINRES is as fast and takes less memory.
constexpr double block_reduction = 0.6;
constexpr unsigned int most_gmres_iterations = 30;
/// Once friction spreads over the nodes' distance this many times in a step, the flow is nearly
/// that of Stokes. A preconditioned residual then says less about the error, and must fall further.
constexpr double stokes_step = 8, gain_near_stokes = 8;

/// If it has not gained this much by then, it has stalled.
constexpr double least_progress = 0.1;

/// MINRES leaves the Coriolis force to the sweeps, so GMRES is tried again after a stall. The pause
/// grows fourfold with each further one, up to so many times.
constexpr unsigned int most_growths = 5;
} // namespace

VelocityPressureSolver::VelocityPressureSolver(LinearSolvers &solvers,
                                               const Parameters::Solver &parameters)
  : residual(make_block_vector({&solvers.complex.edges, &solvers.complex.nodes}))
  , correction(zero_like(residual))
  , solvers(solvers)
  , parameters(parameters)
  , poisson_rhs(solvers.complex.nodes.make_vector())
{}

bool VelocityPressureSolver::is_rough(const double tau) const
{
  return friction != nullptr && friction->is_strong(tau);
}

bool VelocityPressureSolver::is_damping_stiff() const
{
  return damping.forms != nullptr && damping.step * damping.forms->flow_rate() > stiff_damping;
}

void VelocityPressureSolver::vmult(const double tau, BlockVector &dst, const BlockVector &src) const
{
  cell_loop(
    solvers.complex,
    std::tuple(edge(src.block(0)), node(src.block(1))),
    std::tuple(edge(dst.block(0)), node(dst.block(1))),
    [tau](const auto &cell, const auto &u, const auto &P, auto &momentum, auto &constraint) {
      momentum = cell.mass(u);
      constraint = grad_transpose(momentum);
      momentum += cell.mass(grad(P));
      if (tau != 0)
        momentum.add(tau, curl_transpose(cell.mass(curl(u))));
    });
  add_beyond_splitting(tau, dst.block(0), src.block(0));
}

void VelocityPressureSolver::add_beyond_splitting(const double tau,
                                                  Vector &load,
                                                  const Vector &u) const
{
  if (friction != nullptr && tau != 0)
    friction->add(tau, load, u);
  if (is_damping_stiff())
    damping.forms->add_of_flow(damping.step, load, u);
}

void VelocityPressureSolver::precondition(const double tau,
                                          BlockVector &dst,
                                          const BlockVector &src)
{
  const DeRhamComplex &complex = solvers.complex;
  Vector &u = dst.block(0), &P = dst.block(1);
  const double reduction =
    std::max(single_precision_limit, std::pow(cycle_reduction, parameters.preconditioner_cycles));
  if (is_rough(tau))
  {
    // The block of P is only roughly right, so better solves would not save iterations.
    friction->precondition_velocity(tau, 2 * reduction, u, src.block(0));
    solvers.precondition_poisson(3 * reduction, P, src.block(1));
    friction->add_pressure_correction(tau, P, src.block(1));
    return;
  }

  operators::grad_transpose(complex, poisson_rhs, src.block(0));
  combine(poisson_rhs, 1, src.block(1), -1);
  solvers.precondition_poisson(reduction, P, poisson_rhs);
  solvers.precondition_edges(tau, reduction, u, src.block(0));
  operators::add_grad(complex, -1, u, P);
}

unsigned int VelocityPressureSolver::iterate(const double tau,
                                             BlockVector &x,
                                             const BlockVector &rhs,
                                             const Accuracy &accuracy)
{
  return minres(
    "MINRES for (u, P)",
    [&](BlockVector &dst, const BlockVector &src) { vmult(tau, dst, src); },
    [&](BlockVector &dst, const BlockVector &src) { precondition(tau, dst, src); },
    x,
    rhs,
    accuracy);
}

unsigned int VelocityPressureSolver::solve_by_minres(const double tau, const double reduction)
{
  return iterate(tau, correction, residual, {reduction});
}

unsigned int VelocityPressureSolver::iterate_from_guess(const double tau, const double reduction)
{
  BlockVector more = zero_like(residual);
  precondition(tau, more, residual);
  const double size = std::sqrt(std::abs(dot(more, residual)));
  vmult(tau, more, correction);
  for (unsigned int b = 0; b < 2; ++b)
    combine(residual.block(b), -1, more.block(b));
  const unsigned int n_iterations = iterate(tau, more, residual, {0, reduction * size});
  for (unsigned int b = 0; b < 2; ++b)
    combine(correction.block(b), 1, more.block(b));
  return n_iterations;
}

void VelocityPressureSolver::split(const double tau,
                                   const double reduction,
                                   BlockVector &x,
                                   const BlockVector &rhs)
{
  if (solvers.box)
    return solvers.box->solve_block(tau, x, rhs);
  Vector &du = x.block(0), &dP = x.block(1);
  operators::grad_transpose(solvers.complex, poisson_rhs, rhs.block(0));
  combine(poisson_rhs, -1, rhs.block(1));
  solvers.precondition_poisson(3 * reduction, dP, poisson_rhs);
  du = 0;
  operators::add_grad(solvers.complex, -1, du, dP);
  std::vector<EdgeSystem> system{{du, rhs.block(0), tau}};
  solvers.improve(system, reduction);
}

/// A step of a projection method: the flow without a pressure, and then less its gradient.
void VelocityPressureSolver::project(const double tau, BlockVector &x, const BlockVector &rhs)
{
  Vector &u = x.block(0), &P = x.block(1);
  friction->precondition_velocity(tau, block_reduction, u, rhs.block(0));
  operators::weak_divergence(solvers.complex, poisson_rhs, u);
  combine(poisson_rhs, -1, rhs.block(1));
  solvers.precondition_poisson(block_reduction, P, poisson_rhs);
  operators::add_grad(solvers.complex, -1, u, P);
  friction->add_pressure_correction(tau, P, poisson_rhs);
}

void VelocityPressureSolver::invert_roughly(const double tau,
                                            BlockVector &x,
                                            const BlockVector &rhs)
{
  if (is_rough(tau))
    project(tau, x, rhs);
  else
    split(tau, cycle_reduction, x, rhs);
  if (solvers.complex.nodes.contains_constants())
    solvers.complex.nodes.remove_mean(x.block(1));
}

bool VelocityPressureSolver::solve_by_gmres(const double tau, const double reduction)
{
  // P counts by the least gradient that it can have.
  const DeRhamComplex &complex = solvers.complex;
  if (weights.n_blocks() == 0)
    weights =
      BlockVector({solvers.mass_inverse.diagonal,
                   operators::approximate_diagonal(
                     complex, Form::node, std::pow(M_PI / complex.geometry.extent(), 2), 0)});

  // On a box the splitting inverts its own part of the matrix exactly.
  const bool is_exact = solvers.box && !is_rough(tau);
  BlockVector guess = zero_like(residual), product = zero_like(residual);
  const auto matrix = [&](BlockVector &dst, const BlockVector &src) {
    if (is_exact)
      add_beyond_splitting(tau, product.block(0) = 0, src.block(0));
    else
      vmult(tau, product, src);
    if (further)
      further(product.block(0), src.block(0));
    invert_roughly(tau, dst, product);
    for (unsigned int b = 0; b < 2 && is_exact; ++b)
      combine(dst.block(b), 1, src.block(b));
  };
  invert_roughly(tau, guess, residual);
  return gmres(matrix, weights, correction, std::move(guess), reduction, most_gmres_iterations) <=
         least_progress;
}

/// Returns this rank's share of a squared error of u that the correction may not show.
double VelocityPressureSolver::solve_stiffest(const double tau, const double reduction)
{

  const double tight = reduction / gain_near_stokes;
  solve_by_minres(tau, tight);
  // A solve may mend P alone. The constraint's residual bounds u's error from below, and a share of
  // the pressure's force may be left in u.
  solvers.precondition_poisson(block_reduction, poisson_rhs, constraint());
  const double squared_violation = local_dot(poisson_rhs, constraint());
  operators::laplace(solvers.complex, poisson_rhs, correction.block(1));
  return squared_violation + tight * tight * local_dot(poisson_rhs, correction.block(1));
}

double VelocityPressureSolver::improve(
  Vector &u, Vector &P, const double tau, EdgeSystem &other, const double reduction)
{
  std::vector<EdgeSystem> others{other};
  solvers.improve(others, reduction);
  other.squared_correction = others[0].squared_correction;
  return improve(u, P, tau, reduction);
}

double
VelocityPressureSolver::improve(Vector &u, Vector &P, const double tau, const double reduction)
{
  Vector &du = correction.block(0), &dP = correction.block(1);
  // Looser than for the edges: MINRES's next two iterations would cost as much as a whole sweep.
  const double loose = 5 * reduction;
  double squared_violation = 0;
  // No velocity could remove this round-off.
  if (solvers.complex.nodes.contains_constants())
    solvers.complex.nodes.remove_mean(constraint());
  if (only_preconditions)
    invert_roughly(tau, correction, residual);
  else if ((friction != nullptr && tau != 0) || is_damping_stiff())
  {
    // The rest of a sweep gains from a flow that is a little better than the other fields.
    const double gain =
      tau * solvers.complex.geometry.squared_grid_number() > stokes_step ? gain_near_stokes : 2;
    if (n_solves_without_gmres > 0)
      --n_solves_without_gmres;
    else if (solve_by_gmres(tau, reduction / gain))
      n_stalls = 0;
    else
      n_solves_without_gmres = (1U << 2 * std::min(n_stalls++, most_growths)) - 1;
    if (n_stalls > 0)
      squared_violation = solve_stiffest(tau, reduction);
  }
  else
  {
    split(tau, reduction, correction, residual);
    if (n_trusted_guesses > 0)
      --n_trusted_guesses;
    else if (parameters.velocity_pressure_solver == Parameters::Solver::VelocityPressure::minres &&
             iterate_from_guess(tau, loose) == 0)
      n_trusted_guesses = guesses_to_trust;
  }

  combine(u, 1, du);
  combine(P, 1, dP);
  // No equation sees a constant in P there, so extrapolation could let it grow.
  if (solvers.complex.nodes.contains_constants())
    solvers.complex.nodes.remove_mean(P);
  return local_dot(du, solvers.mass_inverse.diagonal, du) + squared_violation;
}
} // namespace helicity_mhd
