#include <helicity_mhd/adaptivity/restore_invariants.h>
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/input_checks/input_checks.h>
#include <helicity_mhd/io/stop_request.h>
#include <helicity_mhd/schemes/initial_part.h>
#include <helicity_mhd/simulation/case_on_mesh.h>
#include <helicity_mhd/simulation/guard.h>
#include <helicity_mhd/simulation/simulation.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
using Indicator = Parameters::Adaptivity::Indicator;
using Role = NamedField::Role;

/// Often enough that the gradient in A stays near A's own size, and seldom enough to cost nothing.
constexpr std::uint64_t steps_between_gauges = 100;

/// A correction could hide a small fault, so now and then a step must do without. That takes a few
/// more sweeps.
constexpr std::uint64_t steps_between_audits = 32;

/// The solvers square residuals that are far below the fields. They would underflow soon after
/// this.
constexpr double least_energy = 1e-200;

/// In quasi-static steps one solve finds all fields, and the flow's round-off swamps a magnetic
/// field soon after that has decayed to this share of the run's energy.
constexpr double least_quasi_static_share = 1e-28;

/// Ends the decay of a field that has less. Returns whether there was one.
bool flush_to_zero(const FieldList &list,
                   BlockVector &state,
                   const Invariants &now,
                   const double least_magnetic_energy)
{
  bool any = false;
  for (unsigned int b = 0; b < state.n_blocks(); ++b)
    if (const double energy = list.state()[b].role == Role::flow ? now.kinetic_energy
                              : list.state()[b].role == Role::magnetic
                                ? now.magnetic_energy
                                : now.balance().norms[list.state()[b].name];
        energy > 0 &&
        energy < std::max(least_energy,
                          list.state()[b].role == Role::magnetic ? least_magnetic_energy : 0))
    {
      state.block(b) = 0;
      any = true;
    }
  return any;
}
} // namespace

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
{
  scheme->planar = planar;
}

Simulation::Simulation(const Parameters &parameters,
                       const Shape &shape,
                       MPI_Comm communicator,
                       Log &log)
  : parameters(parameters)
  , model(parameters.plugin<ModelPlugin>(parameters.physics.model).make(this->parameters, log))
  , mesh(shape, communicator)
  , planar(planar_directions(parameters, mesh))
  , log(log)
{}

void Simulation::discretize()
{
  check_size(parameters, static_cast<double>(mesh.n_global_cells()), mesh.communicator());
  discretization = std::make_unique<Discretization>(parameters, mesh, planar);

  // A stored mesh may have been refined unevenly along a planar direction.
  if (CellValues none;
      planar.any() && (!scheme().is_uniform() || !average_columns(mesh, planar, none, 0)))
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

void Simulation::start(const Input &input)
{
  initial_record = InitialRecord(input, mesh.communicator());
  start(EarlierRun::open(input, mesh.shape(), mesh.communicator(), log));
}

void Simulation::start(const std::optional<EarlierRun> &earlier)
{
  bool takes_the_flow = false;
  if (earlier)
  {
    earlier->refine(mesh);
    takes_the_flow = earlier->remove_repeated(parameters, initial_record, mesh, log);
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
    flatten(scheme(), state);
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
                              earlier || invariants.magnetic_energy > without_parts.magnetic_energy,
                              earlier ? earlier->last_outside_field() : nullptr};
    report_initial_data(log, parameters, scheme(), data, of_formulas, without_parts, further);
    if (earlier)
    {
      earlier->add_to(scheme(), state, takes_the_flow, log);
      flatten(scheme(), state);
      invariants = scheme().invariants(state);
    }
    initial = invariants.balance();
    check_wall_rims(parameters, scheme(), state);
    report_applied_field(log, parameters, scheme(), state);
    set_up_diagnostics();
    return;
  }
}

void Simulation::load(const CellState &cells, const Directions planar_then, const bool was_rough)
{
  discretize();
  // The present time has had its row, and may be the one at which the run failed.
  check_formulas(parameters, scheme(), clock.time + 0.25 * clock.step_size);
  cells.check_further_fields(scheme());
  state = cells.restore(scheme());
  convert_derivatives(scheme(), state, planar_then);
  // Steps without a correction need u to be divergence-free.
  if (was_rough && parameters.solver.accuracy == Parameters::Solver::Accuracy::round_off &&
      parameters.flow() == Flow::solved && !scheme().problem.is_compressible)
  {
    const RestorationTarget target(scheme(), state);
    scheme().solvers.remove_gradient(velocity_of(state));
    restore_invariants(scheme(), state, target);
  }
  flatten(scheme(), state);
  invariants = scheme().invariants(state);
  report_size(log, *this);
  set_up_diagnostics();
}

void Simulation::step()
{
  Model::Step next{state, clock};
  if (auto &early_stop = discretization->integrator.early_stop;
      early_stop && clock.step % steps_between_audits == 0)
    early_stop->audit();
  model->advance(scheme(), discretization->integrator, next);
  flatten(scheme(), next.state, !scheme().walls.moving.empty());

  const Stage *stage = integrator().last_stage();
  const Passage passage{fmt::format("Step {}", next.clock.step),
                        invariants,
                        scheme().invariants(next.state),
                        next.change,
                        next.clock.step_size,
                        stage ? stage->squared_impulse : 0};
  // Iterates follow no law in time.
  const bool is_iterate = parameters.is_steady();
  check_laws(scheme(),
             is_iterate ? Scheme::Guarantees{false, false, true} : scheme().guarantees(),
             passage,
             parameters.solver.tolerance);

  // A new gauge can change the helicity, which settle() accounts for and the guard would not.
  if (next.clock.step % steps_between_gauges == 0)
    scheme().regauge(next.state);
  const Balance settled = scheme().settle(next.state, passage.after);

  state.swap(next.state);
  clock = next.clock;
  invariants = passage.after;
  predicted.add(1, next.change);
  n_iterations = next.n_iterations;
  correction = integrator().early_stop ? integrator().early_stop->correction : 0;

  invariants.magnetic_helicity += settled.magnetic_helicity;
  predicted.add(1, settled);
  if (is_iterate)
    predicted = {}, rates = next.change;
  const double least_field =
    scheme().is_quasi_static() && !is_iterate
      ? std::min(passage.before.magnetic_energy,
                 least_quasi_static_share * std::max(initial.energy, invariants.kinetic_energy))
      : 0;
  if (flush_to_zero(scheme().field_list(), state, invariants, least_field))
  {
    invariants = scheme().invariants(state);
    discretization->integrator.forget();
  }
  resolution.note_scale(std::max(initial.energy, passage.squared_impulse));

  if (const std::string warning =
        has_warned_of_rims ? "" : wall_rim_warning(scheme(), state, clock);
      !warning.empty())
  {
    log.print(warning);
    has_warned_of_rims = true;
  }
}

void Simulation::verify_state() const
{
  check_laws(scheme(),
             scheme().guarantees(),
             {fmt::format("After step {}", clock.step), invariants, scheme().invariants(state)},
             0);
}

Balance Simulation::defects() const
{
  Balance defect = invariants.balance();
  defect.add(-1, initial);
  defect.add(-1, predicted);
  return defect;
}

Columns Simulation::basic_row() const
{
  const Invariants &now = invariants;
  Balance defect = parameters.is_steady() ? rates : defects();
  const auto &budget = parameters.is_steady() ? rates.columns : predicted.columns;

  Columns row{{"step", clock.step},
              {"time", clock.time},
              {"step_size", clock.step_size},
              {"cells", mesh.n_global_cells()},
              {"unknowns", scheme().n_unknowns()},
              {"kinetic_energy", now.kinetic_energy},
              {"magnetic_energy", now.magnetic_energy},
              {"total_energy", now.balance().total_energy()},
              {"magnetic_helicity", now.magnetic_helicity},
              {"cross_helicity", now.cross_helicity},
              {"energy_defect", defect.total_energy()},
              {"magnetic_helicity_defect", defect.magnetic_helicity},
              {"cross_helicity_defect", defect.cross_helicity},
              {"div_b", now.div_b},
              {"div_u", now.div_u},
              {"nonlinear_iterations", n_iterations},
              {"wall_seconds", wall_seconds()}};
  for (const std::string &name : integrator().budget_columns())
    row.emplace_back(name, budget.count(name) > 0 ? budget.at(name) : 0);
  for (const NamedField &field : scheme().field_list().state())
  {
    if (field.has_law)
      row.emplace_back(field.name + "_defect", defect.norms[field.name]);
    for (const NamedField::Moment &moment : field.moments)
      if (moment.name != Balance::potential_energy)
        row.emplace_back(moment.name + "_defect", defect.norms[moment.name]);
  }
  if (integrator().early_stop)
    row.emplace_back("correction", correction);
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
  std::optional<Stage> instant;
  scheme().add_stage_columns(
    [&]() -> const Stage & {
      const Stage *last = integrator().last_stage();
      return last ? *last : instant.emplace(integrator().solve_instant(state, clock.time));
    },
    row);
  for (const Diagnostic &diagnostic : *discretization->diagnostics)
    diagnostic(state, clock.time, invariants, row);

  const double unresolved = column(row, "unresolved");
  const bool is_damped = !std::isnan(column(row, "damped_energy"));
  std::string remedy = model->remedy();
  if (remedy.empty() && !is_damped && scheme().guarantees().helicities)
    remedy = "set Discretization/Damping = 0.3";
  const bool can_ring = !is_damped && parameters.flow() != Flow::none && !parameters.is_steady();
  const double limit = resolution_limit(parameters.discretization.degree, can_ring);
  // The iterates on the way to a steady state need not be resolved.
  if (!resolution.is_round_off(invariants.balance().energy) &&
      (parameters.is_steady() ? finished() && unresolved > limit
                              : resolution.observe(unresolved, limit, clock.step, finished())))
    log.print(lost_resolution_warning(unresolved, clock.step, remedy));
}
} // namespace helicity_mhd
