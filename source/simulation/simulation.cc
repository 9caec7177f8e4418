#include <helicity_mhd/adaptivity/indicators.h>
#include <helicity_mhd/adaptivity/restore_invariants.h>
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/io/stop_request.h>
#include <helicity_mhd/mesh/marking.h>
#include <helicity_mhd/schemes/initial_part.h>
#include <helicity_mhd/simulation/case_on_mesh.h>
#include <helicity_mhd/simulation/guard.h>
#include <helicity_mhd/simulation/initial_report.h>
#include <helicity_mhd/simulation/input_checks.h>
#include <helicity_mhd/simulation/simulation.h>

#include <fmt/format.h>

namespace helicity_mhd
{
using Indicator = Parameters::Adaptivity::Indicator;

Simulation::Discretization::Discretization(const Parameters &parameters,
                                           const Mesh &mesh,
                                           const Directions planar)
  : complex(mesh,
            parameters.discretization.degree,
            Walls(parameters.walls, mesh.shape()).closed,
            derivative_factors(mesh, planar))
  , problem(case_on_mesh(parameters, complex))
  , solvers(complex)
  , scheme(parameters.plugin<ModelPlugin>(parameters.physics.model)
             .make_scheme(parameters, problem, solvers))
  , integrator(*scheme, parameters)
{}

Simulation::Simulation(const Parameters &parameters,
                       const Shape &shape,
                       MPI_Comm communicator,
                       Log &log)
  : parameters(parameters)
  , model(parameters.plugin<ModelPlugin>(parameters.physics.model).make(this->parameters, log))
  , mesh(shape, communicator)
  , planar(planar_directions(parameters))
  , log(log)
{}

void Simulation::discretize()
{
  check_size(parameters, static_cast<double>(mesh.n_global_cells()), mesh.communicator());
  discretization = std::make_unique<Discretization>(parameters, mesh, planar);

  if (planar.any() && !scheme().is_uniform())
  {
    planar.reset();
    discretization = std::make_unique<Discretization>(parameters, mesh, planar);
  }
}

InitialData Simulation::sample_formulas()
{
  std::optional<InitialData> data;
  on_all_ranks(mesh.communicator(), [&] { data = scheme().sample_initial_data(); });
  return std::move(*data);
}

void Simulation::validate()
{
  discretize();
  check_formulas(parameters, scheme(), 0);
  sample_formulas();
}

void Simulation::start(const std::optional<EarlierRun> &earlier)
{
  if (earlier)
  {
    earlier->remove_repeated(parameters);
    earlier->refine(mesh);
    planar &= earlier->planar();
  }

  // The formulas are evaluated anew on each mesh, so that nothing of the coarse ones remains.
  const Parameters::Adaptivity &adaptivity = parameters.mesh.adaptivity;
  const unsigned int n_rounds =
    adaptivity.steps_between_adaptations > 0 && adaptivity.adapt_initial_mesh && !earlier
      ? 2 * adaptivity.extra_levels + 1
      : 0;
  for (unsigned int round = 0;; ++round)
  {
    if (round < n_rounds && adaptivity.indicator == Indicator::formula)
      if (const auto changes = mark())
      {
        mesh.adapt(*changes);
        continue;
      }

    discretize();
    check_formulas(parameters, scheme(), 0);
    const InitialData data = sample_formulas();
    state = scheme().initial_state(data);
    const BlockVector of_formulas = state;
    add_initial_parts(parameters, scheme(), state);
    invariants = scheme().invariants(state);

    if (const auto changes = round < n_rounds ? mark() : std::nullopt)
    {
      discretization.reset();
      mesh.adapt(*changes);
      log.print(fmt::format("Adapted the initial mesh to {} cells.", mesh.n_global_cells()));
      continue;
    }

    if (!std::isfinite(invariants.balance().energy))
      throw InputError("Initial conditions: the energy of the fields is not finite.");
    report_size(log, *this);
    const Invariants without_parts = scheme().invariants(of_formulas);
    const FurtherData further{earlier || invariants.kinetic_energy > without_parts.kinetic_energy,
                              earlier ||
                                invariants.magnetic_energy > without_parts.magnetic_energy};
    report_initial_data(log, parameters, scheme(), data, of_formulas, without_parts, further);
    if (earlier)
    {
      earlier->add_to(scheme(), state);
      invariants = scheme().invariants(state);
    }
    initial = invariants.balance();
    set_up_diagnostics();
    return;
  }
}

void Simulation::load(const CellState &cells)
{
  discretize();
  // The present time has had its row, and may be the one at which the run failed.
  check_formulas(parameters, scheme(), clock.time + 0.25 * clock.step_size);
  state = cells.restore(scheme());
  invariants = scheme().invariants(state);
  report_size(log, *this);
  set_up_diagnostics();
}

void Simulation::step()
{
  Model::Step next{state, clock};
  model->advance(scheme(), discretization->integrator, next);
  if (next.clock.step % 100 == 0)
    scheme().regauge(next.state);

  const Stage *stage = integrator().last_stage();
  const Passage passage{fmt::format("Step {}", next.clock.step),
                        invariants,
                        scheme().invariants(next.state),
                        next.change,
                        next.clock.step_size,
                        stage ? stage->squared_impulse : 0};
  check_laws(scheme(), scheme().guarantees(), passage, parameters.solver.tolerance);

  state.swap(next.state);
  clock = next.clock;
  invariants = passage.after;
  predicted.add(1, next.change);
  n_iterations = next.n_iterations;

  const Balance settled = scheme().settle(state, invariants);
  invariants.magnetic_helicity += settled.magnetic_helicity;
  predicted.add(1, settled);
}

void Simulation::verify_state() const
{
  check_laws(scheme(),
             scheme().guarantees(),
             {fmt::format("After step {}", clock.step), invariants, scheme().invariants(state)},
             0);
}

bool Simulation::adaptation_due() const
{
  const unsigned int interval = parameters.mesh.adaptivity.steps_between_adaptations;
  return interval > 0 && clock.step % interval == 0 && model->may_adapt(clock);
}

std::optional<std::vector<Mesh::Change>> Simulation::mark()
{
  const Parameters::Adaptivity &adaptivity = parameters.mesh.adaptivity;
  std::vector<double> indicator;
  if (adaptivity.indicator == Indicator::formula)
    on_all_ranks(mesh.communicator(),
                 [&] { indicator = formula_indicator(mesh, adaptivity.formula, clock.time); });
  else
  {
    indicator = adaptivity.indicator == Indicator::current
                  ? current_indicator(scheme(), state, clock.time)
                  : field_jump_indicator(scheme(), state);
    // A field that the mesh holds exactly leaves only the solvers' noise, which is no error.
    const double energy = adaptivity.indicator == Indicator::current || scheme().is_flow_given()
                            ? invariants.magnetic_energy / scheme().coupling
                            : invariants.balance().energy;
    for (double &value : indicator)
      if (value < 1e-25 * energy / static_cast<double>(mesh.n_global_cells()))
        value = 0;
  }

  auto changes = mark_cells(mesh, indicator, adaptivity, parameters.discretization.degree);
  const unsigned int refines = std::count(changes.begin(), changes.end(), Mesh::Change::refine) > 0;
  const auto n_cells = mesh.count_cells_after(changes);
  if (dealii::Utilities::MPI::max(refines, mesh.communicator()) == 0 &&
      n_cells == mesh.n_global_cells())
    return std::nullopt;
  check_size(parameters, static_cast<double>(n_cells), mesh.communicator());
  return changes;
}

void Simulation::adapt(const std::vector<Mesh::Change> &changes)
{
  const RestorationTarget target(scheme(), state);
  const std::uint64_t n_cells_before = mesh.n_global_cells();
  scheme().regauge(state);
  scheme().memory.clear();
  CellState cells(scheme(), state);
  discretization.reset();
  cells.carry(mesh, changes, parameters.discretization.degree);
  discretize();
  state = cells.make_conforming(scheme());

  std::string message = fmt::format(
    "Step {}: adapted from {} to {} cells", clock.step, n_cells_before, mesh.n_global_cells());
  Restoration result{0, false, false};
  if (parameters.mesh.adaptivity.restore_invariants)
  {
    result = restore_invariants(scheme(), state, target);
    if (!result.restored_helicities)
      message += "; no small correction restores the invariants, so the defects show their change";
    else
      message +=
        fmt::format("; a correction of relative size {:.2e} restored {}",
                    result.size,
                    result.restored_energy ? "the invariants"
                                           : "the helicities, which leave no room for the energy");
  }
  log.print(message + ".");

  const Passage passage{fmt::format("The change of mesh after step {}", clock.step),
                        invariants,
                        scheme().invariants(state)};
  check_laws(scheme(), {result.restored_energy, result.restored_helicities, true}, passage, 0);
  invariants = passage.after;
}

Columns Simulation::basic_row() const
{
  const Invariants &now = invariants;
  Balance defect = now.balance();
  defect.add(-1, initial);
  defect.add(-1, predicted);

  Columns row{{"step", clock.step},
              {"time", clock.time},
              {"step_size", clock.step_size},
              {"cells", mesh.n_global_cells()},
              {"unknowns", scheme().n_unknowns()},
              {"kinetic_energy", now.kinetic_energy},
              {"magnetic_energy", now.magnetic_energy},
              {"total_energy", now.balance().energy},
              {"magnetic_helicity", now.magnetic_helicity},
              {"cross_helicity", now.cross_helicity},
              {"energy_defect", defect.energy},
              {"magnetic_helicity_defect", defect.magnetic_helicity},
              {"cross_helicity_defect", defect.cross_helicity},
              {"div_b", now.div_b},
              {"div_u", now.div_u},
              {"nonlinear_iterations", n_iterations},
              {"wall_seconds", wall_seconds()}};
  for (const std::string &name : integrator().budget_columns())
    row.emplace_back(name, predicted.columns.count(name) > 0 ? predicted.columns.at(name) : 0);
  model->add_columns(row);
  return row;
}

void Simulation::set_up_diagnostics()
{
  if (!discretization->diagnostics)
    discretization->diagnostics = make_diagnostics(parameters, scheme(), integrator());
}

void Simulation::add_diagnostics(Columns &row)
{
  set_up_diagnostics();
  scheme().add_columns(state, invariants, row);
  for (const Diagnostic &diagnostic : *discretization->diagnostics)
    diagnostic(state, clock.time, invariants, row);

  const double unresolved = column(row, "unresolved");
  const bool is_damped = !std::isnan(column(row, "damped_energy"));
  const bool is_relaxing = parameters.physics.model == "relaxation";
  const char *remedy = is_relaxing ? ", or stop sooner with a larger Relaxation/Tolerance"
                       : !is_damped && scheme().guarantees().helicities
                         ? ", or set Discretization/Damping = 0.3"
                         : "";
  // A relaxation has no waves that could ring.
  const double limit = resolution_limit(parameters.discretization.degree, is_damped || is_relaxing);
  if (resolution.observe(unresolved, limit, clock.step, finished()))
    log.print(lost_resolution_warning(unresolved, clock.step, remedy));
}
} // namespace helicity_mhd
