#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/box/box_inverse.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/linear_solvers.h>
#include <helicity_mhd/solvers/multigrid.h>

namespace helicity_mhd
{
namespace
{
/// Up to this condition number the Chebyshev iteration is faster than multigrid, and single
/// precision is enough for it.
constexpr double stiff_condition = 3000;
/// A projection's passes each gain what single precision safely gives. It ends after one that has
/// changed no more than the 12th digit, which leaves round-off.
constexpr double pass_reduction = 1e-4, last_squared_change = 1e-24;
constexpr double round_off = 3e-16;

Operator laplace(const DeRhamComplex &complex)
{
  return make_matrix(complex, Form::node, 0, 1);
}

Vector inverse_diagonal(const DeRhamComplex &complex,
                        const Form form,
                        const double alpha,
                        const double beta)
{
  return operators::reciprocal(operators::approximate_diagonal(complex, form, alpha, beta));
}

Operator direct(BoxInverse &box, const double alpha, const double beta)
{
  return [&box, alpha, beta](Vector &x, const Vector &rhs) {
    x = 0;
    box.add_edge_solution(alpha, beta, x, rhs);
  };
}
} // namespace

LinearSolvers::LinearSolvers(const DeRhamComplex &complex, const bool may_be_direct)
  : complex(complex)
  , mass_inverse(complex, complex.edges)
  , box(may_be_direct ? BoxInverse::make(complex) : nullptr)
  , poisson_weights(inverse_diagonal(complex, Form::node, 0, 1))
{}

LinearSolvers::~LinearSolvers() = default;

bool LinearSolvers::is_stiff(const double tau)
{
  return tau > 0 && mass_inverse.condition_number(tau) > stiff_condition;
}

void LinearSolvers::improve(std::vector<EdgeSystem> &systems, const double reduction)
{
  // A flow without a field has only zeros in most of its equations.
  std::vector<double> is_driven;
  is_driven.reserve(systems.size());
  for (const EdgeSystem &system : systems)
    is_driven.push_back(std::any_of(
      system.residual.begin(), system.residual.end(), [](const double r) { return r != 0; }));
  is_driven = max_over_ranks(is_driven, complex.communicator());

  std::vector<EdgeSystem> driven;
  for (std::size_t k = 0; k < systems.size(); ++k)
    if (is_driven[k] > 0)
      driven.push_back(systems[k]);
  if (!driven.empty())
    improve_driven(driven, reduction);
  for (std::size_t k = 0, next = 0; k < systems.size(); ++k)
    systems[k].squared_correction = is_driven[k] > 0 ? driven[next++].squared_correction : 0;
}

void LinearSolvers::improve_driven(std::vector<EdgeSystem> &systems, const double reduction)
{
  const auto is_damped = [](const EdgeSystem &system) { return system.damping.tau() > 0; };
  if (box && std::none_of(systems.begin(), systems.end(), is_damped))
  {
    for (EdgeSystem &system : systems)
      system.squared_correction =
        box->add_edge_solution(1, system.tau, system.solution, system.residual);
    return;
  }

  const auto needs_multigrid = [&](const EdgeSystem &system) {
    return is_stiff(system.tau + system.damping.tau());
  };
  if (std::none_of(systems.begin(), systems.end(), needs_multigrid))
    return mass_inverse.improve(systems, reduction);

  for (EdgeSystem &system : systems)
  {
    // As a resistivity the damping is overstated, which is slow but safe.
    const double tau = system.tau + system.damping.tau();
    Vector correction = zero_like(system.residual);
    if (needs_multigrid(system))
      solve_stiff(tau, correction, system.residual, {reduction});
    else
      precondition_edges(tau, reduction, correction, system.residual);
    combine(system.solution, 1, correction);
    system.squared_correction = local_dot(correction, system.residual);
  }
}

void LinearSolvers::precondition_edges(const double tau,
                                       const double reduction,
                                       Vector &x,
                                       const Vector &rhs)
{
  if (!box && is_stiff(tau))
    return stiff_cycle(tau).cycle(x, rhs);
  x = 0;
  std::vector<EdgeSystem> system{{x, rhs, tau}};
  improve_driven(system, reduction);
}

const LinearSolvers::StiffCycle &LinearSolvers::stiff_cycle(const double tau)
{
  // A cycle built for a nearby step is as good, so a changing step seldom needs a new one.
  const long key = std::lround(std::log2(tau * complex.geometry.squared_grid_number()));
  if (const auto found = stiff_cycles.find(key); found != stiff_cycles.end())
    return found->second;
  if (stiff_cycles.size() == 2) // one for viscosity and one for resistivity
    stiff_cycles.clear();
  if (box)
    return stiff_cycles[key] = {direct(*box, 1, tau),
                                inverse_diagonal(complex, Form::edge, 1, tau)};

  // Gradients see only the mass matrix, so a Poisson cycle before and after takes care of them.
  const Operator with_gradients =
    [this,
     cycle = make_multigrid_cycle(complex, Form::edge, 1, tau),
     matrix = make_matrix(complex, Form::edge, 1, tau)](Vector &x, const Vector &rhs) {
      Vector residual = rhs, correction = zero_like(rhs);
      Vector load = complex.nodes.make_vector(), potential = zero_like(load);
      const auto correct_gradient = [&](Vector &result) {
        operators::grad_transpose(complex, load, residual);
        apply_poisson_cycle(potential, load);
        operators::grad(complex, result, potential);
      };
      const auto update_residual = [&] {
        matrix(residual, x);
        combine(residual, 1, rhs, -1);
      };
      correct_gradient(x);
      update_residual();
      cycle(correction, residual);
      combine(x, 1, correction);
      update_residual();
      correct_gradient(correction);
      combine(x, 1, correction);
    };
  return stiff_cycles[key] = {with_gradients, inverse_diagonal(complex, Form::edge, 1, tau)};
}

unsigned int
LinearSolvers::solve_stiff(const double tau, Vector &x, const Vector &rhs, const Accuracy &accuracy)
{
  const auto &[cycle, weights] = stiff_cycle(tau);
  return conjugate_gradients("The mass + curl-curl solve",
                             make_matrix(complex, Form::edge, 1, tau),
                             cycle,
                             weights,
                             x,
                             rhs,
                             accuracy);
}

void LinearSolvers::precondition_poisson(const double reduction, Vector &x, const Vector &rhs)
{
  if (box)
    return box->solve_poisson(x, rhs);
  const Operator cycle = [this](Vector &dst, const Vector &src) { apply_poisson_cycle(dst, src); };
  if (!poisson_spectrum)
  {
    // Lanczos estimates lie inside the spectrum.
    const Spectrum found = estimate_spectrum(laplace(complex), cycle, poisson_weights, 12);
    poisson_spectrum = {0.99 * found.smallest, 1.005 * found.largest};
  }
  iterate_chebyshev(laplace(complex), cycle, *poisson_spectrum, reduction, x, rhs);
}

void LinearSolvers::apply_poisson_cycle(Vector &x, const Vector &rhs)
{
  if (box)
    return box->solve_poisson(x, rhs);
  if (!poisson_cycle)
    poisson_cycle = make_multigrid_cycle(complex, Form::node, 0, 1);
  if (!complex.nodes.contains_constants())
    return poisson_cycle(x, rhs);

  // Constants are in the kernel; round-off must not build up along them.
  Vector consistent = rhs;
  complex.nodes.remove_mean(consistent);
  poisson_cycle(x, consistent);
  complex.nodes.remove_mean(x);
}

unsigned int LinearSolvers::solve_poisson(Vector &x, const Vector &rhs, const Accuracy &accuracy)
{
  Vector consistent = rhs;
  if (complex.nodes.contains_constants())
    complex.nodes.remove_mean(consistent);
  return conjugate_gradients(
    "The Poisson solve",
    laplace(complex),
    [this](Vector &dst, const Vector &src) { apply_poisson_cycle(dst, src); },
    poisson_weights,
    x,
    consistent,
    accuracy);
}

double LinearSolvers::face_load_norm(const Vector &load) const
{
  return weighted_norm(load, inverse_diagonal(complex, Form::face, 1, 0));
}

unsigned int LinearSolvers::solve_curl_curl(Vector &A,
                                            const Vector &face_load,
                                            const double tolerance,
                                            const double size)
{
  // The right-hand side is then in the matrix's range up to the round-off of what is missing.
  Vector B = zero_like(face_load), missing = zero_like(face_load), rhs = zero_like(A),
         correction = zero_like(A);
  operators::curl(complex, B, A);
  operators::face_mass(complex, missing, B);
  combine(missing, 1, face_load, -1);
  operators::curl_transpose(complex, rhs, missing);

  const auto precondition = [this](Vector &dst, const Vector &src) {
    // A little mass keeps the auxiliary problems regular where there are no walls.
    if (!curl_curl_cycle)
      curl_curl_cycle =
        box ? direct(*box, 0, 1)
            : make_multigrid_cycle(complex, Form::edge, std::pow(complex.geometry.extent(), -2), 1);
    curl_curl_cycle(dst, src);
  };
  const unsigned int n_iterations =
    conjugate_gradients("The curl-curl solve",
                        make_matrix(complex, Form::edge, 0, 1),
                        precondition,
                        inverse_diagonal(complex, Form::edge, 0, 1),
                        correction,
                        rhs,
                        {0, tolerance * face_load_norm(missing) + round_off * size});
  combine(A, 1, correction);
  return n_iterations;
}

Vector LinearSolvers::project(const Vector &load, const Vector &guess)
{
  Vector field = guess.size() > 0 ? guess : zero_like(load), residual = zero_like(load);
  const auto mass = make_matrix(complex, Form::edge, 1, 0);
  double first = std::abs(dot(field, load));
  for (unsigned int pass = 0; pass < 50; ++pass)
  {
    mass(residual, field);
    combine(residual, 1, load, -1);
    std::vector<EdgeSystem> system{{field, residual}};
    improve(system, pass_reduction);
    const double correction =
      sum_over_ranks(std::array{system[0].squared_correction}, complex.communicator())[0];
    first = std::max(first, correction);
    if (correction <= last_squared_change * first)
      return field;
  }
  throw ConvergenceError("A mass projection did not converge");
}

void LinearSolvers::remove_gradient(Vector &field, const double tolerance)
{
  Vector load = zero_like(field), divergence = complex.nodes.make_vector(),
         potential = zero_like(divergence);
  operators::mass(complex, load, field);
  operators::grad_transpose(complex, divergence, load);
  solve_poisson(
    potential, divergence, {0, tolerance * weighted_norm(load, mass_inverse.inverse_diagonal)});
  operators::grad(complex, load, potential);
  combine(field, -1, load);
}
} // namespace helicity_mhd
