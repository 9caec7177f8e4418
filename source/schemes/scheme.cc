#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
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
