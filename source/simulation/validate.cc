#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/field_files/measured_field.h>
#include <helicity_mhd/input_checks/input_checks.h>
#include <helicity_mhd/simulation/case_on_mesh.h>
#include <helicity_mhd/simulation/run.h>
#include <helicity_mhd/simulation/simulation.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
/// As far as it is known beforehand.
double count_most_cells(const Parameters &parameters, const double n_starting_cells)
{
  const Parameters::Adaptivity &adaptivity = parameters.mesh.adaptivity;
  if (adaptivity.steps_between_adaptations == 0)
    return count_finest_cells(parameters, n_starting_cells);
  return std::clamp(static_cast<double>(adaptivity.maximum_cells),
                    n_starting_cells,
                    n_starting_cells * std::pow(8., adaptivity.extra_levels));
}

/// Returns false if the mesh is as coarse as it can be.
bool coarsen(Parameters::Mesh &mesh)
{
  if (mesh.refinements > 0)
  {
    --mesh.refinements;
    return true;
  }
  unsigned int &most = *std::max_element(mesh.cells.begin(), mesh.cells.end());
  if (mesh.geometry != Parameters::Mesh::Geometry::box || most <= 8)
    return false;
  most = (most + 1) / 2;
  return true;
}

/// The memory that the ranks need between them for the files' values. This checks the headers.
double bytes_of_files(const Parameters &parameters, const Shape &shape, MPI_Comm communicator)
{
  if (!parameters.plugin<FieldFiles>(FieldFiles::registered_name).any())
    return 0;
  const Mesh mesh(shape, communicator);
  const DeRhamComplex complex(mesh, parameters.discretization.degree);
  const Case problem = case_on_mesh(parameters, complex);
  double bytes = 0;
  on_all_ranks(communicator, [&] {
    for (const auto &file : {problem.measured_velocity, problem.measured_magnetic_field})
      bytes += file ? file->bytes_needed() : 0;
  });
  return dealii::Utilities::MPI::sum(bytes, communicator);
}
} // namespace

double count_finest_cells(const Parameters &parameters, const double n_starting_cells)
{
  using Study = Parameters::Verification::Study;
  const auto &verification = parameters.verification;
  const bool refines = verification.study == Study::mesh || verification.study == Study::minres;
  return n_starting_cells * std::pow(8., refines ? verification.levels - 1 : 0);
}

void validate_fields(
  const Input &input, const TextReader &read, const bool resumes, MPI_Comm communicator, Log &log)
{
  // Enough to show a fault in the fields, and solved within seconds.
  constexpr double few_unknowns_per_rank = 1e5;

  const Parameters &parameters = input.parameters;
  const double n_starting_cells = count_starting_cells(parameters, read),
               n_most_cells = count_most_cells(parameters, n_starting_cells);
  Parameters checked = resumes ? without_field_files(parameters) : parameters;
  double n_cells = n_starting_cells;
  const auto is_small = [&] {
    return fits(checked, n_cells, 0, communicator) &&
           (n_cells == n_starting_cells || count_edge_unknowns(checked, n_cells) <=
                                             few_unknowns_per_rank * n_ranks_in(communicator));
  };
  while (!is_small() && coarsen(checked.mesh))
    n_cells = count_starting_cells(checked, read);

  const Shape shape = make_shape(checked, read);
  [[maybe_unused]] const Walls names_are_good(checked.walls, shape);
  const bool can_be_built = fits(checked, n_cells, 0, communicator);
  const double file_bytes = can_be_built ? bytes_of_files(checked, shape, communicator) : 0;
  log.print(describe_needs(parameters, n_most_cells, file_bytes));

  if (!fits(parameters, n_most_cells, file_bytes, communicator))
  {
    log.print("That is more than there is here.");
    checked.mesh.adaptivity.adapt_initial_mesh = false;
  }
  if (!can_be_built)
    return log.print("Warning: the fields were not checked, since no coarser mesh can be made.");
  if (n_cells < n_starting_cells)
    log.print(fmt::format("The checks that follow use a coarser mesh of {:.0f} cells.", n_cells));
  if (!fits(checked, n_cells, file_bytes, communicator))
  {
    log.print(
      "Warning: the values in the initial fields' files were not checked, only their axes.");
    checked = without_field_files(checked);
  }

  Simulation simulation(checked, shape, communicator, log);
  if (resumes)
  {
    simulation.validate();
    report_size(log, simulation);
  }
  else if (n_cells == n_starting_cells)
    simulation.start(input);
  else
  {
    EarlierRun::open(input, make_shape(parameters, read), communicator, log);
    simulation.start();
  }
}
} // namespace helicity_mhd
