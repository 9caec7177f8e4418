#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/conservative/initial_field.h>
#include <helicity_mhd/field_files/measured_field.h>

namespace helicity_mhd
{
bool has_magnetogram(const Scheme &scheme)
{
  bool has = false;
  if (const auto &file = scheme.problem.measured_magnetic_field)
    on_all_ranks(scheme.complex.communicator(), [&] { has = file->gives_only_flux(); });
  return has;
}

WallFlux flux_of_field(const Scheme &scheme, const SampledField &B)
{
  const DeRhamComplex &complex = scheme.complex;
  const double squared_B = dealii::Utilities::MPI::sum(B.squared_norm, complex.communicator());
  return wall_flux(complex,
                   scheme.walls,
                   scheme.problem.initial_magnetic_field,
                   std::sqrt(squared_B / complex.geometry.total_volume()),
                   scheme.problem.measured_magnetic_field && !has_magnetogram(scheme));
}

WallFlux flux_of_magnetogram(const Scheme &scheme)
{
  if (!has_magnetogram(scheme))
    return {};
  MeasuredField &file = *scheme.problem.measured_magnetic_field;
  return wall_flux(
    scheme.complex, scheme.walls, [&](const Point &x, double) { return file.value(x); }, 0, true);
}

void set_initial_field(Scheme &scheme, const SampledField &B, Vector &A)
{
  // The potential field is the one of least energy with its flux, so it needs no load.
  Vector flux = flux_of_field(scheme, B).field;
  if (const Vector more = flux_of_magnetogram(scheme).field; flux.size() == 0)
    flux = more;
  else
    combine(flux, 1, more);
  scheme.harmonic = scheme.projection.project(scheme.complex.faces.assemble(B.loads), A, flux);
  scheme.projection.interior.solvers.release_curl_curl();
}
} // namespace helicity_mhd
