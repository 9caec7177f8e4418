#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/small_matrix.h>
#include <helicity_mhd/solvers/wall_flux.h>

namespace helicity_mhd
{
void add_wall_flux(const DeRhamComplex &complex,
                   const Subspace &interior,
                   const std::vector<Vector> &loops,
                   Vector wanted,
                   const double round_off,
                   std::vector<double> &fluxes,
                   Vector &potential)
{
  // The loops alone give a uniform field in a box exactly, so they go first.
  const std::size_t n = loops.size();
  std::vector<Vector> traces;
  std::vector<double> gram(n * n), rhs(n);
  for (const Vector &loop : loops)
    traces.push_back(interior.on_walls(loop));
  for (std::size_t k = 0; k < n; ++k)
  {
    for (std::size_t l = 0; l < n; ++l)
      gram[k * n + l] = dot(traces[k], traces[l]);
    rhs[k] = dot(traces[k], wanted);
  }
  const std::vector<double> fit = solve_gram(gram, rhs, parallel_to_round_off);
  for (std::size_t k = 0; k < n; ++k)
  {
    fluxes[k] += fit[k];
    combine(wanted, -fit[k], traces[k]);
  }

  // The least potential and fluxes for the rest: a Laplace problem on the walls' surface.
  Vector multiplier = zero_like(wanted), on_edges = zero_like(potential), ones = zero_like(wanted);
  ones.add(1.);
  const auto flux = [&](const std::size_t k, const Vector &of) {
    return gram[k * n + k] > 0 ? dot(traces[k], of) / gram[k * n + k] : 0;
  };
  const auto matrix = [&](Vector &dst, const Vector &src) {
    operators::curl_transpose(complex, on_edges, src);
    operators::curl(complex, dst, on_edges);
    dst = interior.on_walls(dst);
    for (std::size_t k = 0; k < n; ++k)
      combine(dst, flux(k, src), traces[k]);
  };
  conjugate_gradients("The solve for the flux through the walls",
                      matrix,
                      [](Vector &dst, const Vector &src) { dst = src; },
                      ones,
                      multiplier,
                      wanted,
                      {0, round_off});

  operators::curl_transpose(complex, on_edges, multiplier);
  combine(potential, 1, on_edges);
  for (std::size_t k = 0; k < n; ++k)
    fluxes[k] += flux(k, multiplier);
}
} // namespace helicity_mhd
