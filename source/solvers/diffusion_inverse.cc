#include <helicity_mhd/box/box_inverse.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/chebyshev.h>
#include <helicity_mhd/solvers/diffusion_inverse.h>
#include <helicity_mhd/solvers/multigrid.h>

namespace helicity_mhd
{
namespace
{
/// The fastest decay on a mesh is about 4 p times its squared grid number. Beyond this multiple of
/// the latter in a step, multigrid is faster than the cells' inverse mass matrices.
constexpr double stiff_step = 20;

/// A preconditioner serves steps that differ from its own by up to this factor.
constexpr double leeway = 1.5;

/// One for the steps, one for the output, and one for a step that is split.
constexpr std::size_t n_kept = 3;

/// Lanczos estimates lie inside the spectrum, and an eigenvalue above it would be amplified.
constexpr unsigned int lanczos_steps = 20;
constexpr double margin = 1.05;
} // namespace

DiffusionInverse::DiffusionInverse(LinearSolvers &solvers)
  : solvers(solvers)
  , complex(solvers.complex)
  , inverse_diagonal(
      operators::reciprocal(operators::approximate_diagonal(complex, Form::node, 1, 0)))
{}

Operator DiffusionInverse::matrix(const double tau) const
{
  return [this, tau](Vector &load, const Vector &field) {
    if (tau == 0)
      return operators::mass(complex, load, field);
    operators::mass_and_laplace(complex, 1 / tau, load, field);
    combine(load, tau, load, 0);
  };
}

Operator DiffusionInverse::cell_inverses() const
{
  return [this](Vector &x, const Vector &rhs) {
    Vector scaled = rhs;
    scaled.scale(inverse_diagonal);
    cell_loop(
      complex,
      std::tuple(node(scaled)),
      std::tuple(node(x)),
      [](const auto &cell, const auto &v, auto &result) { result = cell.scaled_inverse_mass(v); });
    x.scale(inverse_diagonal);
  };
}

Operator DiffusionInverse::multigrid(const double tau) const
{
  const Operator of_laplace = make_multigrid_cycle(complex, Form::node, 1 / tau, 1);
  const auto cycle = [of_laplace, tau](Vector &x, const Vector &rhs) {
    of_laplace(x, rhs);
    combine(x, 1 / tau, x, 0);
  };
  if (!complex.nodes.contains_constants())
    return cycle;

  // A constant sees only the mass matrix, however long the step is, so it is solved for apart.
  Vector ones = complex.nodes.ones(), weights = ones;
  operators::mass(complex, weights, ones);
  return [cycle, ones, weights, volume = dot(ones, weights)](Vector &x, const Vector &rhs) {
    const double constant = dot(ones, rhs) / volume;
    Vector rest = rhs;
    combine(rest, -constant, weights);
    cycle(x, rest);
    combine(x, constant - dot(weights, x) / volume, ones);
  };
}

const DiffusionInverse::Preconditioner &DiffusionInverse::preconditioner(const double tau)
{
  for (const Preconditioner &known : recent)
    if (tau <= leeway * known.tau && known.tau <= leeway * tau)
      return known;
  if (recent.size() == n_kept)
    recent.erase(recent.begin());
  const Operator apply = tau * complex.degree * complex.geometry.squared_grid_number() > stiff_step
                           ? multigrid(tau)
                           : cell_inverses();
  return recent.emplace_back(Preconditioner{
    tau, apply, estimate_spectrum(matrix(tau), apply, inverse_diagonal, lanczos_steps)});
}

Vector DiffusionInverse::apply(const double tau, const double reduction, const Vector &rhs)
{
  Vector x = zero_like(rhs);
  if (solvers.box)
  {
    solvers.box->solve_diffusion(tau, x, rhs);
    return x;
  }
  const auto &[own_tau, rough, spectrum] = preconditioner(tau);
  const double ratio = tau > 0 ? tau / own_tau : 1;
  iterate_chebyshev(matrix(tau),
                    rough,
                    {spectrum.smallest * std::min(1., ratio) / margin,
                     spectrum.largest * std::max(1., ratio) * margin},
                    reduction,
                    x,
                    rhs);
  return x;
}
} // namespace helicity_mhd
