#include <helicity_mhd/simulation/case_on_mesh.h>
#include <helicity_mhd/simulation/mesh_part.h>

namespace helicity_mhd
{
namespace
{
std::shared_ptr<MeasuredField> add_file(Case::VectorFunction &field,
                                        const FieldFile &settings,
                                        const Parameters &parameters,
                                        const DeRhamComplex &complex)
{
  if (settings.path.empty())
    return nullptr;
  const auto file = std::make_shared<MeasuredField>(settings, mesh_part(parameters, complex));
  field = [file, formulas = field](const Point &x, const double time) {
    Point sum = formulas ? formulas(x, time) : Point{};
    const Point measured = file->gives_only_flux() ? Point{} : file->value(x);
    for (unsigned int d = 0; d < 3; ++d)
      sum[d] += measured[d];
    return sum;
  };
  return file;
}
} // namespace

Case case_on_mesh(const Parameters &parameters, const DeRhamComplex &complex)
{
  Case problem = make_case(parameters, complex.geometry.extent());
  problem.formulas = parameters.formulas;
  for (const auto &plugin : parameters.plugins)
    problem.is_stirred |= plugin->varies_in_time();
  const auto &files = parameters.plugin<FieldFiles>(FieldFiles::registered_name);
  problem.measured_velocity =
    add_file(problem.initial_velocity, files.velocity, parameters, complex);
  problem.measured_magnetic_field =
    add_file(problem.initial_magnetic_field, files.magnetic_field, parameters, complex);
  return problem;
}
} // namespace helicity_mhd
