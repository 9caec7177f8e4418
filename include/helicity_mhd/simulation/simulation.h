#pragma once

#include <helicity_mhd/adaptivity/transfer.h>
#include <helicity_mhd/models/model.h>
#include <helicity_mhd/simulation/earlier_run.h>
#include <helicity_mhd/simulation/report.h>
#include <helicity_mhd/simulation/resolution_watch.h>

namespace helicity_mhd
{
/// A problem on a mesh at some step. It steps and adapts, and writes nothing but the log.
class Simulation
{
public:
  /// Builds the starting mesh on @p shape. Call start() or load() next.
  Simulation(const Parameters &parameters, const Shape &shape, MPI_Comm communicator, Log &log);

  /// Evaluates the formulas where the run will need them, and solves nothing.
  void validate();

  /// Projects the initial data, adapting the mesh to them if asked to. An earlier run brings its
  /// own mesh, and its fields are added.
  void start(const std::optional<EarlierRun> &earlier = {});
  /// The same with the earlier run that @p input names, and a record for later ones.
  void start(const Input &input);

  /// Takes the fields on the present mesh, from a run with the given planar directions, whose
  /// steps may have been solved roughly.
  void load(const CellState &cells, Directions planar_then, bool was_rough);

  bool finished() const { return model->finished(clock); }

  /// If it throws, the state is that before the step.
  void step();

  bool adaptation_due() const;
  /// Empty if the mesh would stay as it is.
  std::optional<std::vector<Mesh::Change>> mark();
  /// Leaves out the coarsening if that would add energy, for which it needs a copy of the
  /// @p present state. If it throws, the state is lost.
  void adapt(const std::vector<Mesh::Change> &changes, const CellState &present);

  /// Throws a DefectError if the state has changed since the guard last passed it.
  void verify_state() const;

  /// The changes since step 0 that the balance laws do not explain.
  Balance defects() const;

  /// A row of diagnostics.csv: the columns of every run, and then those of the diagnostics.
  Columns basic_row() const;
  void add_diagnostics(Columns &row);

  Scheme &scheme() const { return *discretization->scheme; }
  const Integrator &integrator() const { return discretization->integrator; }

  Parameters parameters;
  const std::unique_ptr<Model> model;
  Mesh mesh;
  /// Along these directions nothing has ever varied.
  Directions planar;
  Clock clock;
  BlockVector state;
  /// Of the state.
  Invariants invariants{};
  /// The invariants at step 0, and their change since then by the balance laws.
  Balance initial, predicted;
  ResolutionWatch resolution;
  bool has_warned_of_rims = false;
  InitialRecord initial_record;

private:
  /// All that a change of mesh invalidates.
  struct Discretization
  {
    Discretization(const Parameters &parameters, const Mesh &mesh, Directions planar);

    const DeRhamComplex complex;
    const Case problem;
    LinearSolvers solvers;
    const std::unique_ptr<Scheme> scheme;
    Integrator integrator;
    std::optional<std::vector<Diagnostic>> diagnostics;
  };

  void discretize();
  InitialData sample_formulas();
  /// Before the first output, since they may refuse their parameters.
  void set_up_diagnostics();

  Log &log;
  std::unique_ptr<Discretization> discretization;
  /// Of the last step.
  unsigned int n_iterations = 0;
  double correction = 0;
  /// Those of the balance laws, which stand for the defects and the budget of a steady model.
  Balance rates;
};
} // namespace helicity_mhd
