#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
Field Scheme::coulomb_gauge(Vector A)
{
  solvers.remove_gradient(A, 1e-10);
  return {complex.edges, A};
}

Field Scheme::electric_field(Vector A_t) const
{
  A_t *= -1;
  return {complex.edges, A_t};
}

std::unique_ptr<Scheme>
make_scheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers)
{
  if (parameters.discretization.scheme == Parameters::Discretization::Scheme::edge_field)
    return make_edge_field_scheme(parameters, problem, solvers);
  if (parameters.discretization.scheme == Parameters::Discretization::Scheme::stokes_pair)
    return make_stokes_pair_scheme(parameters, problem, solvers);
  return make_conservative_scheme(parameters, problem, solvers);
}
} // namespace helicity_mhd
