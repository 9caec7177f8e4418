#pragma once

#include <helicity_mhd/de_rham/field.h>
#include <helicity_mhd/operators/planar_mean.h>
#include <helicity_mhd/schemes/balance.h>
#include <helicity_mhd/schemes/field_list.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/solvers/magnetic_projection.h>

namespace helicity_mhd
{
class Footpoints;
class Vacuum;

struct Fields
{
  Field velocity, magnetic_field, vector_potential;
  Field vorticity, current, electric_field, total_pressure;
  /// The field of which A is the potential, if that is not B itself.
  std::optional<Field> projected_magnetic_field;
};

struct InitialData
{
  SampledField velocity, magnetic_field;
  const char *velocity_on_walls = "u x n = 0";
};

/// A discretisation in space, on one mesh. Its constructor declares its fields and its equations.
class Scheme
{
public:
  Scheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers)
    : walls(parameters.walls, solvers.complex.mesh.shape())
    , projection(solvers, walls)
    , complex(solvers.complex)
    , solvers(solvers)
    , problem(problem)
    , viscosity(1 / parameters.physics.fluid_reynolds_number)
    , resistivity(1 / parameters.physics.magnetic_reynolds_number)
    , coupling(parameters.physics.coupling_number)
  {}
  virtual ~Scheme() = default;

  const FieldList &field_list() const;

  /// The unknowns of the paper's formulation.
  virtual std::uint64_t n_unknowns() const = 0;

  /// Evaluates the formulas, without communication, and then projects them.
  virtual InitialData sample_initial_data() const = 0;
  virtual BlockVector initial_state(const InitialData &data) = 0;

  /// Sets the loads of a stage of the step from @p state at @p time.
  virtual void prepare(Stage &stage, const BlockVector &state, double time) = 0;

  /// Whether the field diffuses so far in a step that only Newton's method can solve it. Once the
  /// values are those of the guess, anchor() must then be called.
  virtual bool is_quasi_static() const { return false; }
  virtual void anchor(Stage &) const {}

  /// Solves for those auxiliary fields that follow from the stage's values alone.
  virtual void find_projections(Stage &) const {}

  /// By name, the L2 norms against which Newton's method measures corrections of the unknowns.
  /// Others follow from these. Empty if the scheme cannot be solved in that way. Collective.
  virtual std::map<std::string, double> yardsticks(const Stage &) const { return {}; }

  /// For a field of the state: a typical rate of the terms that its inverse leaves out.
  virtual double coupling_rate(const Stage &, const NamedField &) const { return 0; }

  /// In the order of a sweep.
  const std::vector<Equations> &all_equations() const { return equations; }

  /// Sets @p r to what all equations lack at the stage's values and unknowns.
  void residual(const Stage &stage, BlockVector &r) const;

  /// What Stage::squared_corrections change over the step, relative to the fields. This one
  /// measures the further fields, and a scheme adds its own.
  virtual double relative_change(Stage &stage) const;

  /// Takes the equations in turn, and adds the inverse of each one's residual. Returns the
  /// relative_change().
  virtual double sweep(Stage &stage, double reduction);

  /// A scheme of an earlier release declares nothing, and overrides sweep() and these three. They
  /// give the spaces of the flow and the magnetic field, those of P and the other auxiliary
  /// fields, and the metric.
  virtual std::vector<const Space *> state_spaces() const;
  virtual std::vector<const Space *> auxiliary_spaces() const;
  virtual void apply_metric(std::size_t block, Vector &result, const Vector &change) const;

  /// The dissipation and forcing that the balance laws predict at a solved stage.
  virtual Balance balance_rates(const Stage &stage) const = 0;

  struct Correction
  {
    /// The largest relative defect before it.
    double defect;
    /// For each field of the state, the L2 norm of what was added. Empty if nothing would do.
    std::vector<double> sizes;
  };

  /// Brings the @p state after a roughly solved @p stage to the @p target, by adding to each field
  /// no more than is @p allowed. Where the scheme has no law, it changes the target instead.
  virtual Correction correct(BlockVector & /*state*/,
                             const Stage & /*stage*/,
                             Balance & /*target*/,
                             const std::vector<double> & /*allowed*/) const
  {
    return {Parameters::infinity, {}};
  }

  /// The names of the Balance::columns in those rates.
  virtual std::vector<std::string> budget_columns() const { return {}; }

  /// What the scheme keeps to the solver's tolerance. A run that breaks one of these is stopped.
  struct Guarantees
  {
    bool energy = false, helicities = false, div_b = false, norms = false;
  };
  virtual Guarantees guarantees() const { return {}; }

  /// The names of the terms in force that are not TermPlugin::is_basic().
  virtual std::vector<std::string> further_terms() const { return {}; }

  /// Whether nothing but the formulas and the plug-ins' own word can make it vary along a side.
  virtual bool is_uniform() const { return true; }

  /// The least that is above zero, of the flow if that is solved for, of the magnetic field if it
  /// counts, and of the further fields. Infinite if nothing diffuses.
  double least_diffusivity(bool with_magnetic_field) const;

  /// Whether u is given, and not solved for.
  virtual bool is_flow_given() const { return false; }

  /// Appends columns of its own for a state. Collective.
  virtual void add_columns(const BlockVector &, const Invariants &, Columns &) const {}
  /// The same for the last solved stage, which may be costly to ask for.
  virtual void add_stage_columns(const std::function<const Stage &()> &, Columns &) const {}

  virtual Invariants invariants(const BlockVector &state) = 0;

  /// An upper estimate of (flow speed + Alfven speed) / (distance between nodes).
  virtual double crossing_rate(const BlockVector &state) const = 0;

  /// u, B and, if asked for, A in the Coulomb gauge.
  virtual Fields fields(const BlockVector &state, bool with_potential) = 0;

  /// Adds the other fields from a solved stage.
  virtual void add_derived_fields(const Stage &stage, Fields &fields) = 0;

  /// The P of a solved stage. Where closed walls leave its constant free, that gives the pressure
  /// P - |u|^2 / 2 a mean of zero.
  Vector total_pressure(const Stage &stage) const;

  /// Null unless a moving wall drags field lines.
  virtual const Footpoints *footpoints() const { return nullptr; }

  /// What lies behind Walls/Vacuum. Null in a scheme without closed walls.
  virtual const Vacuum *vacuum() const { return nullptr; }

  /// Removes what builds up in the state and has no physical meaning.
  virtual void regauge(BlockVector &) {}

  /// Once a step is accepted, brings the state back into the form in which its helicity is defined.
  /// Returns what that adds to the balance laws. The fields do not change.
  virtual Balance settle(BlockVector &, const Invariants &) { return {}; }

  const Walls walls;
  MagneticProjection projection;
  HarmonicField harmonic;
  /// Edge vectors that a model hands from step to step. Checkpoints keep them.
  std::vector<Vector> memory;
  virtual bool memory_outlasts_the_mesh() const { return false; }
  /// The directions along which the fields are held constant.
  Directions planar;

  const DeRhamComplex &complex;
  LinearSolvers &solvers;
  const Case &problem;
  const double viscosity, resistivity, coupling;

protected:
  void improve(const std::vector<Equations> &some, Stage &stage, double reduction) const;

  mutable FieldList declared{complex};
  std::vector<Equations> equations;
  /// Laid out like the unknowns, once it is needed.
  BlockVector &workspace() const;

  /// For the output of a scheme that keeps B as a potential: A in the Coulomb gauge, E = -dA/dt.
  Field coulomb_gauge(Vector A);
  Field electric_field(Vector A_t) const;

  /// For Invariants::potential_norm.
  double potential_norm(const Vector &A) const;

private:
  /// The integrals of the node functions, once they are needed.
  mutable Vector node_weights;
  mutable BlockVector residuals;
};

/// An auxiliary edge field that a mass solve finds.
NamedField projected_field(const std::string &name, const LinearSolvers &solvers);

/// Corrects such fields for their blocks of @p r.
void add_mass_inverse(LinearSolvers &solvers,
                      const std::vector<std::string> &names,
                      Stage &stage,
                      const BlockVector &r,
                      double reduction);

/// A choice of Discretization/Scheme.
class SchemePlugin : public Plugin
{
public:
  virtual std::unique_ptr<Scheme>
  make(const Parameters &parameters, const Case &problem, LinearSolvers &solvers) const = 0;

  std::string chosen_by() const final { return "Discretization/Scheme"; }

  /// Whether all its derivatives are those of the complex, which a planar run scales.
  virtual bool can_be_planar() const { return false; }

  /// Unless a scheme says otherwise, it needs a box of equal cells with open walls.
  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override;
};

/// Throws an InputError if the chosen scheme lacks a term that is in force.
std::unique_ptr<Scheme>
make_scheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers);
} // namespace helicity_mhd
