// How a simulation changes its mesh: mark -> carry -> project -> restore -> guard.
#include <helicity_mhd/adaptivity/indicators.h>
#include <helicity_mhd/adaptivity/restore_invariants.h>
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/input_checks/input_checks.h>
#include <helicity_mhd/mesh/marking.h>
#include <helicity_mhd/simulation/guard.h>
#include <helicity_mhd/simulation/simulation.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
using Indicator = Parameters::Adaptivity::Indicator;

/// A smaller relative gain of energy is within the round-off of a change of mesh.
constexpr double least_gain = 1e-13;
/// A field that the mesh holds exactly leaves only the solvers' noise, which is below this share of
/// the energy.
constexpr double noise = 1e-25;

std::vector<Mesh::Change> without_coarsening(std::vector<Mesh::Change> changes)
{
  std::replace(changes.begin(), changes.end(), Mesh::Change::coarsen, Mesh::Change::keep);
  return changes;
}

std::string describe(const Restoration &result)
{
  if (!result.restored_helicities || !result.restored_further_fields)
    return "; no small correction restores the invariants, so the defects show their change";
  return fmt::format("; a correction of relative size {:.2e} restored {}",
                     result.size,
                     result.restored_energy ? "the invariants"
                                            : "the helicities, which leave no room for the energy");
}
} // namespace

bool Simulation::adaptation_due() const
{
  const unsigned int interval = parameters.mesh.adaptivity.steps_between_adaptations;
  return interval > 0 && model->is_due_to_adapt(clock, interval);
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
    const double energy = adaptivity.indicator == Indicator::current || scheme().is_flow_given()
                            ? invariants.magnetic_energy / scheme().coupling
                            : invariants.balance().energy;
    for (double &value : indicator)
      if (value < noise * (energy > 0 ? energy : 1) / static_cast<double>(mesh.n_global_cells()))
        value = 0;
  }

  // So that a planar mesh stays one.
  average_columns(mesh, planar, indicator, 1);
  auto changes = mark_cells(mesh, indicator, adaptivity, parameters.discretization.degree);
  const auto n_cells = mesh.count_cells_after(changes);
  if (n_cells == mesh.n_global_cells() &&
      mesh.count_cells_after(without_coarsening(changes)) == n_cells)
    return std::nullopt;
  check_size(parameters, static_cast<double>(n_cells), mesh.communicator());
  return changes;
}

void Simulation::adapt(const std::vector<Mesh::Change> &changes, const CellState &present)
{
  Parameters::Adaptivity adaptivity = parameters.mesh.adaptivity;
  // The next iterate finds the steady state of the new mesh, whatever its invariants.
  adaptivity.restore_invariants &= !parameters.is_steady();
  const RestorationTarget target(scheme(), state);
  const std::uint64_t n_cells_before = mesh.n_global_cells();
  const std::vector<NamedField> fields_before = scheme().field_list().state();
  const std::vector<Mesh::Change> refinements = without_coarsening(changes);
  const std::function<void()> undo = mesh.prepare_undo();

  scheme().regauge(state);
  if (!scheme().memory_outlasts_the_mesh())
    scheme().memory.clear();
  CellState cells(scheme(), state);
  discretization.reset();

  cells.carry(mesh, changes, parameters.discretization.degree);
  discretize();
  state = cells.make_conforming(scheme());
  flatten(scheme(), state);
  Balance of_volume;
  of_volume.norms = norms_for_new_volume(scheme(), invariants.norms, fields_before);
  Restoration result{0, false, false, false};
  if (adaptivity.restore_invariants)
  {
    result = restore_invariants(scheme(), state, target);
    result.restored_further_fields = restore_further_fields(scheme(), state, of_volume.norms);
    flatten(scheme(), state, false);
  }
  of_volume.add(-1, {0, 0, 0, {}, invariants.norms});
  const Passage passage{fmt::format("The change of mesh after step {}", clock.step),
                        invariants,
                        scheme().invariants(state),
                        of_volume};

  // Near its least energy, a field needs more of it on a coarser mesh to hold the same helicity.
  if (adaptivity.restore_invariants && !result.restored_energy &&
      passage.after.balance().energy > (1 + least_gain) * invariants.balance().energy &&
      dealii::Utilities::MPI::logical_or(refinements != changes, mesh.communicator()))
  {
    log.print(
      fmt::format("Step {}: no cells are merged, since that would add energy.", clock.step));
    discretization.reset();
    undo();
    discretize();
    state = present.restore(scheme());
    if (const std::uint64_t n_cells_if_refined = mesh.count_cells_after(refinements);
        n_cells_if_refined > n_cells_before &&
        (adaptivity.maximum_cells == 0 || n_cells_if_refined <= adaptivity.maximum_cells))
      adapt(refinements, present);
    return;
  }

  log.print(fmt::format("Step {}: adapted from {} to {} cells{}.",
                        clock.step,
                        n_cells_before,
                        mesh.n_global_cells(),
                        adaptivity.restore_invariants ? describe(result) : ""));
  check_laws(
    scheme(),
    {result.restored_energy, result.restored_helicities, true, result.restored_further_fields},
    passage,
    0);
  invariants = passage.after;
  predicted.add(1, of_volume);
}
} // namespace helicity_mhd
