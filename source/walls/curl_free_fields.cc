#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/coarse_fields.h>
#include <helicity_mhd/walls/curl_free_fields.h>

namespace helicity_mhd
{
namespace
{
/// The harmonic fields multiply loads that may be far larger than their result.
constexpr double orthogonal = 1e-10;
/// Of a load's divergence, over the load.
constexpr double round_off = 1e-14;
} // namespace

CurlFreeFields::CurlFreeFields(LinearSolvers &solvers, const CurrentMass &mass)
  : solvers(solvers)
  , mass(mass)
  , weights(
      operators::reciprocal(operators::approximate_diagonal(solvers.complex, Form::node, 0, 1)))
{
  for (Vector &field : curl_free_fields(solvers.complex))
  {
    combine(field, -1, solve(load_of(field), orthogonal));
    field *= 1 / std::sqrt(dot(field, load_of(field)));
    harmonic.push_back(field);
  }
}

Vector CurlFreeFields::load_of(const Vector &field) const
{
  Vector load = zero_like(field);
  mass.add(1, load, field);
  return load;
}

Vector CurlFreeFields::solve(const Vector &load, const double reduction) const
{
  const DeRhamComplex &complex = solvers.complex;
  Vector field = zero_like(load), divergence = complex.nodes.make_vector(),
         potential = zero_like(divergence);
  operators::grad_transpose(complex, divergence, load);
  if (complex.nodes.contains_constants())
    complex.nodes.remove_mean(divergence);
  conjugate_gradients(
    "The solve for the electric potential",
    [&](Vector &result, const Vector &phi) {
      operators::grad(complex, field, phi);
      operators::grad_transpose(complex, result, load_of(field));
    },
    [&](Vector &phi, const Vector &rhs) { solvers.apply_poisson_cycle(phi, rhs); },
    weights,
    potential,
    divergence,
    {reduction, round_off * weighted_norm(load, solvers.mass_inverse.inverse_diagonal)});
  operators::grad(complex, field, potential);
  for (const Vector &h : harmonic)
    combine(field, dot(h, load), h);
  return field;
}

bool CurlFreeFields::is_crossed_by(const Vector &load) const
{
  constexpr double error_of_quadrature = 1e-6, rough = 1e-3;
  const Vector &scales = solvers.mass_inverse.inverse_diagonal;
  return weighted_norm(load_of(solve(load, rough)), scales) >
         error_of_quadrature * weighted_norm(load, scales);
}
} // namespace helicity_mhd
