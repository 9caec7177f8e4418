#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/memory.h>
#include <helicity_mhd/newton/newton.h>
#include <helicity_mhd/operators/operators.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
using Choice = Parameters::Solver::Jacobian;

/// The residual is nearly quadratic, and central differences are then exact. So they may be long,
/// which keeps their round-off small.
constexpr double difference = 1e-3;
/// A solve that leaves more than this of its residual has failed.
constexpr double least_reduction = 0.1;
/// In a step: what GMRES gains in each iteration, and how many of those are allowed.
constexpr double reduction_in_a_step = 1e-5;
constexpr unsigned int most_iterations_in_a_step = 15;
/// A correction of P and the electric field alone still counts by this share of its size.
constexpr double share_of_gradients = 1e-2;
/// A correction that is more than this share of the last has stopped falling.
constexpr double stalled = 0.5;

DirectCost cost_of(const Scheme &scheme, const std::size_t n_stages)
{
  const Mesh &mesh = scheme.complex.mesh;
  double n_cells = 0, n_fields = 0;
  for (const OwnedCell &cell : mesh.cells())
    n_cells += std::exp2(-1. * cell.name.level * static_cast<double>(scheme.planar.count()));
  for (const NamedField &field : scheme.field_list().unknowns())
    n_fields += field.space->basis.form == Form::node || !field.part_of.empty() ? 1. / 3 : 1;
  return {dealii::Utilities::MPI::sum(n_cells, mesh.communicator()),
          scheme.complex.degree,
          scheme.planar.count(),
          n_fields * static_cast<double>(n_stages)};
}
} // namespace

DirectCost::DirectCost(const double n_cells,
                       const unsigned int degree,
                       const std::size_t n_planar,
                       const double n_edge_fields)
{
  // With nested dissection. The factors are fitted to the planar ducts.
  constexpr double bytes_per_entry = 14, cheap_bytes = 2e8, possible_bytes = 1.2e10;
  const double dimension = 3. - static_cast<double>(n_planar), per_node = 3 * n_edge_fields,
               per_cell = std::pow(degree, dimension), n_nodes = n_cells * per_cell;
  const double per_row = dimension == 3   ? 6 * std::cbrt(n_nodes) + 3 * per_cell
                         : dimension == 2 ? 2 * std::log2(n_nodes) + 2 * per_cell
                                          : 3 * per_cell;
  bytes = bytes_per_entry * per_node * per_node * n_nodes * per_row;
  is_possible = bytes < possible_bytes || n_planar > 0;
  is_cheap = bytes < cheap_bytes || n_planar > 0;
}

Newton::Newton(StageEquations given, const Parameters::Solver &parameters)
  : equations(std::move(given))
  , parameters(parameters)
{
  const DirectCost cost = cost_of(equations.scheme, equations.stages.size());
  const bool is_automatic = parameters.jacobian == Choice::automatic;
  direct = parameters.jacobian == Choice::direct || (is_automatic && cost.is_cheap);
  may_turn_direct = is_automatic && !direct && cost.is_possible;
}

/// Each block counts by its yardstick, at the iterate or after the @p guess for its correction.
void Newton::set_weights(const BlockVector &x, const BlockVector &guess)
{
  const Scheme &scheme = equations.scheme;
  std::map<std::string, double> sizes;
  for (const double factor : {1., 0.})
  {
    equations.set(x, factor, guess);
    for (const Stage &stage : equations.stages)
      for (const auto &[name, size] : scheme.yardsticks(stage))
        sizes[name] = std::max(sizes[name], size);
  }
  weights = zero_like(x);
  for (std::size_t b = 0; b < equations.n_blocks(); ++b)
    if (const NamedField &field = equations.field(b); sizes[field.name] > 0)
      combine(weights.block(b),
              std::pow(sizes[field.name], -2),
              operators::approximate_diagonal(scheme.complex.geometry, *field.space, 1, 0));
}

/// P and the electric field take up whatever gradient the others leave, so they say nothing of the
/// progress.
double Newton::size_of(const BlockVector &correction, const bool all_blocks) const
{
  double sum = 0;
  for (std::size_t b = 0; b < equations.n_blocks(); ++b)
    if (const std::string &name = equations.field(b).name;
        all_blocks || (name != "P" && name != "A"))
      sum += local_dot(correction.block(b), weights.block(b), correction.block(b));
  return std::sqrt(dealii::Utilities::MPI::sum(sum, equations.scheme.complex.communicator()));
}

/// The size in the result is that of the preconditioner's guess.
Newton::Iterate
Newton::solve_linear(BlockVector &correction, const BlockVector &r, const double reduction)
{
  const BlockVector x = equations.unknowns();
  BlockVector guess = zero_like(x), product = zero_like(x);
  inverse->apply(guess, r, 0);
  set_weights(x, guess);
  if (!direct)
    inverse->apply(guess, r, size_of(guess, true));

  Iterate result{};
  const auto matrix = [&](BlockVector &image, const BlockVector &v) {
    equations.set(x, -difference, v);
    equations.residual(product);
    equations.set(x, difference, v);
    equations.residual(image);
    for (unsigned int b = 0; b < x.n_blocks(); ++b)
      combine(product.block(b), -0.5 / difference, image.block(b), 0.5 / difference);
    inverse->apply(image, product, 1);
    ++result.n_iterations;
  };
  result.reduction = gmres(matrix, weights, correction, guess, reduction, inverse->patience());
  set_weights(x, correction);
  result.size = std::max(size_of(guess, false), share_of_gradients * size_of(guess, true));
  return result;
}

/// After a solve that has fallen short. Returns false if there is no better inverse.
bool Newton::change_the_inverse(const bool is_fresh, const BlockVector &r)
{
  if (!is_fresh)
    return inverse->set_up(r, true);
  if (!std::exchange(may_turn_direct, false))
    return false;
  try
  {
    auto factored = make_direct_inverse(equations);
    factored->set_up(r, true);
    inverse = std::move(factored);
    return direct = true;
  }
  catch (const MemoryError &)
  {
    return false;
  }
}

Newton::Iterate Newton::iterate(const double reduction)
{
  if (!inverse)
    inverse = direct ? make_direct_inverse(equations) : make_sweep_inverse(equations);
  equations.set_values();
  BlockVector correction = zero_like(equations.unknowns()), r = correction;
  equations.residual(r);
  const bool is_fresh = inverse->set_up(r, wants_renewal);
  Iterate result = solve_linear(correction, r, reduction);
  if (!(result.reduction <= (is_fresh ? least_reduction : reduction)) &&
      change_the_inverse(is_fresh, r))
  {
    const unsigned int wasted = result.n_iterations;
    result = solve_linear(correction, r, reduction);
    wants_renewal = false;
    result.n_iterations += wasted;
  }
  else
    wants_renewal = !is_fresh && 2 * result.n_iterations > inverse->patience();

  const double first = std::exchange(result.size, size_of(correction, false));
  equations.set(equations.unknowns(), 1, correction);
  equations.residual(r);
  inverse->apply(correction, r, first);
  result.contraction = first == 0 ? 0 : size_of(correction, false) / first;
  // A field has begun to move that the inverse left out.
  if (!inverse->covers(r))
    result.size = std::max(result.size, 1.);
  return result;
}

unsigned int Newton::solve()
{
  unsigned int n_iterations = 0;
  double last_size = Parameters::infinity;
  for (unsigned int k = 0; k < most_iterations_in_a_step; ++k)
  {
    const Iterate now = iterate(reduction_in_a_step);
    n_iterations += now.n_iterations;
    const double left = now.size * std::max(now.contraction, now.reduction);
    const bool is_stuck = !(now.size < stalled * last_size);
    if (now.size <= parameters.tolerance || (left <= parameters.tolerance && now.size < 1) ||
        (is_stuck && now.size < largest_round_off))
      return n_iterations;
    if (!std::isfinite(now.size) || (k > 1 && now.size > last_size && now.contraction > 1))
      throw ConvergenceError("Newton's method diverged");
    if (now.reduction > least_reduction && now.size > largest_round_off)
      throw ConvergenceError("GMRES did not converge in Newton's method");
    last_size = now.size;
  }
  throw ConvergenceError(
    fmt::format("Newton's method did not converge: the fields still changed by {:.2g}", last_size));
}
} // namespace helicity_mhd
