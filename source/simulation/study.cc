// Series of runs that halve the mesh size or the step, and tabulate errors or MINRES counts.
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/io/file_names.h>
#include <helicity_mhd/io/stop_request.h>
#include <helicity_mhd/io/table.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/simulation/run.h>
#include <helicity_mhd/simulation/simulation.h>
#include <helicity_mhd/solvers/velocity_pressure.h>

#include <fmt/format.h>

#include <random>

namespace helicity_mhd
{
namespace
{
using Study = Parameters::Verification::Study;

/// The cube root of the mean cell volume.
double mesh_size(const DeRhamComplex &complex)
{
  return std::stod(fmt::format("{:.12g}",
                               std::cbrt(complex.geometry.total_volume() /
                                         static_cast<double>(complex.mesh.n_global_cells()))));
}

Columns errors(Simulation &simulation)
{
  Columns row;
  simulation.add_diagnostics(row);
  Columns result{{"h", mesh_size(simulation.scheme().complex)},
                 {"step_size", simulation.parameters.time_stepping.step_size},
                 {"error_b", column(row, "error_b")},
                 {"error_u", column(row, "error_u")},
                 {"error_p", column(row, "error_p")}};
  if (const double error = column(row, "error_t"); !std::isnan(error))
    result.emplace_back("error_t", error);
  return result;
}

/// On one mesh the error in space would hide that in time, so a run is held against the next.
Columns differences(const Simulation &coarse, const Simulation &fine)
{
  Scheme &scheme = coarse.scheme();
  BlockVector difference = coarse.state;
  for (unsigned int b = 0; b < difference.n_blocks(); ++b)
  {
    const Vector &other = fine.state.block(b);
    Vector &own = difference.block(b);
    combine(own, -1, own.space().from_cells(other.space().to_cells(other)));
  }
  const std::vector<double> squared = scheme.field_list().products(difference, difference);
  return {{"h", mesh_size(scheme.complex)},
          {"step_size", coarse.parameters.time_stepping.step_size},
          {"error_b", std::sqrt(squared[FieldList::magnetic] / scheme.coupling)},
          {"error_u", std::sqrt(squared[FieldList::flow])},
          {"error_p", std::nan("")}};
}

/// The paper's table: a step of 1, a zero guess and this reduction. The right-hand side is
/// the load of a random field, so that no part of the spectrum is left out.
Columns minres_count(const Parameters &parameters, const Shape &shape, MPI_Comm communicator)
{
  constexpr double reduction = 1e-10;
  const Mesh mesh(shape, communicator);
  const DeRhamComplex complex(mesh, parameters.discretization.degree);
  LinearSolvers solvers(complex, /*may_be_direct=*/false);
  VelocityPressureSolver block(solvers, parameters.solver);

  Vector field = complex.edges.make_vector();
  std::mt19937 generator(rank_in(communicator));
  std::generate_n(field.begin(), complex.edges.numbering.n_unknowns, [&] {
    return std::normal_distribution<>()(generator);
  });
  operators::mass(complex, block.momentum(), field);
  return {{"h", mesh_size(complex)},
          {"unknowns",
           complex.edges.numbering.n_global_unknowns + complex.nodes.numbering.n_global_unknowns},
          {"iterations", block.solve_by_minres(0, reduction)}};
}

void print_table(Log &log, const std::vector<Columns> &rows)
{
  std::string text;
  for (const auto &entry : rows.at(0))
    text += fmt::format(" {:>11}", entry.first);
  for (const Columns &row : rows)
  {
    text += '\n';
    for (const auto &[name, value] : row)
      text += std::isnan(value)             ? fmt::format(" {:>11}", "-")
              : name.rfind("error", 0) == 0 ? fmt::format(" {:11.4e}", value)
              : name.rfind("order", 0) == 0 ? fmt::format(" {:11.2f}", value)
                                            : fmt::format(" {:11.7g}", value);
  }
  log.print("\n" + text);
}

void run_levels(Parameters parameters,
                Shape shape,
                const OutputDirectory &directory,
                MPI_Comm communicator,
                Log &log)
{
  const Study study = parameters.verification.study;
  const std::string name = study == Study::minres ? file_names::minres : file_names::convergence;
  CsvTable table(communicator, directory.path() / name);
  std::vector<Columns> rows;

  StopRequest stop(communicator,
                   directory.path(),
                   60 * parameters.checkpoints.wall_time_limit_in_minutes,
                   Parameters::infinity);
  const auto stop_if_asked = [&] {
    if (const auto reason = stop.reason())
      throw std::runtime_error("Stopping: " + *reason + ". A study has no checkpoints; its " +
                               std::to_string(rows.size()) + " finished levels are in " + name +
                               ".");
  };
  const auto solve = [&] {
    auto simulation = std::make_unique<Simulation>(parameters, shape, communicator, log);
    simulation->start();
    while (!simulation->finished())
    {
      stop_if_asked();
      simulation->step();
    }
    if (const std::string failure = simulation->model->failure(); !failure.empty())
      throw CollectiveError(failure);
    return simulation;
  };

  std::unique_ptr<Simulation> previous = study == Study::time_step ? solve() : nullptr;
  for (unsigned int level = 0; level < parameters.verification.levels; ++level)
  {
    stop_if_asked();
    Columns row;
    if (study == Study::time_step)
    {
      parameters.time_stepping.step_size /= 2;
      parameters.time_stepping.cfl_number /= 2;
      auto finer = solve();
      row = differences(*previous, *finer);
      previous = std::move(finer);
    }
    else
    {
      row = study == Study::mesh ? errors(*solve()) : minres_count(parameters, shape, communicator);
      ++parameters.mesh.refinements;
      ++shape.starting_level;
    }

    for (const auto &[error, value] : Columns(row))
      if (error.rfind("error", 0) == 0)
        row.emplace_back("order" + error.substr(error.find('_')),
                         rows.empty() ? std::nan("")
                                      : std::log2(column(rows.back(), error) / value));
    table.add_row(row);
    rows.push_back(row);
  }
  print_table(log, rows);
}
} // namespace

ExitStatus run_study(const Input &input,
                     const Shape &shape,
                     const OutputDirectory::Mode mode,
                     MPI_Comm communicator,
                     Log &log)
{
  Simulation(input.parameters, shape, communicator, log).validate();
  const OutputDirectory directory(communicator, input.parameters.output.directory, mode);
  open_log_and_echo(directory, input, log);
  return after_input_checks([&] {
    run_levels(input.parameters, shape, directory, communicator, log);
    return done;
  });
}
} // namespace helicity_mhd
