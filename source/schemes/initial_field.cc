#include <helicity_mhd/schemes/initial_field.h>
#include <helicity_mhd/schemes/wall_data.h>

namespace helicity_mhd
{
void set_initial_field(Scheme &scheme, const SampledField &B, Vector &A)
{
  const DeRhamComplex &complex = scheme.complex;
  const double squared_B = dealii::Utilities::MPI::sum(B.squared_norm, complex.communicator());
  const Vector flux = wall_flux(complex,
                                scheme.walls,
                                scheme.problem.initial_magnetic_field,
                                std::sqrt(squared_B / complex.geometry.total_volume()));
  scheme.harmonic = scheme.projection.project(complex.faces.assemble(B.loads), A, flux);
  scheme.projection.interior.solvers.release_curl_curl();
}
} // namespace helicity_mhd
