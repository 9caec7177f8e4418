#pragma once

#include <helicity_mhd/de_rham/field.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/solvers/magnetic_projection.h>

namespace helicity_mhd
{
/// The three quantities with a balance law: their values, rates or changes.
struct Balance
{
  double energy = 0;
  double magnetic_helicity = 0;
  double cross_helicity = 0;
  /// What a scheme is known to add to the magnetic helicity beyond its law.
  double helicity_pollution = 0;

  void add(const double factor, const Balance &other)
  {
    energy += factor * other.energy;
    magnetic_helicity += factor * other.magnetic_helicity;
    cross_helicity += factor * other.cross_helicity;
    helicity_pollution += factor * other.helicity_pollution;
  }
};

struct Invariants
{
  double kinetic_energy, magnetic_energy, magnetic_helicity, cross_helicity, div_b, div_u;

  Balance balance() const
  {
    return {kinetic_energy + magnetic_energy, magnetic_helicity, cross_helicity};
  }
};

/// The equations at one time inside a step: the midpoint, or a Gauss point.
struct Stage
{
  double time = 0;
  double step_size = 0;
  /// The factor of this stage's own rates in its values; diffusion is implicit to that extent.
  double implicit_step = 0;

  /// The state's blocks at this time.
  BlockVector values;
  /// Their time derivatives, then P, then the scheme's auxiliary fields.
  BlockVector unknowns;

  /// Loads that Scheme::prepare() sets. Empty means zero.
  Vector force, electric_source, constraint;
  /// The force's load on a velocity of three scalar blocks.
  BlockVector force_components;
};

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

/// A discretisation in space, on one mesh. The integrators know no more of it than this.
class Scheme
{
public:
  Scheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers)
    : projection(solvers)
    , complex(solvers.complex)
    , solvers(solvers)
    , problem(problem)
    , viscosity(1 / parameters.physics.fluid_reynolds_number)
    , resistivity(1 / parameters.physics.magnetic_reynolds_number)
    , coupling(parameters.physics.coupling_number)
  {}
  virtual ~Scheme() = default;

  /// The velocity's blocks and then the magnetic one; P and then the auxiliary fields.
  virtual std::vector<const Space *> state_spaces() const = 0;
  virtual std::vector<const Space *> auxiliary_spaces() const = 0;

  /// The unknowns of the paper's formulation.
  virtual std::uint64_t n_unknowns() const = 0;

  /// Evaluates the formulas, without communication, and then projects them.
  virtual InitialData sample_initial_data() const = 0;
  virtual BlockVector initial_state(const InitialData &data) = 0;

  /// Sets the loads of a stage of the step from @p state at @p time.
  virtual void prepare(Stage &stage, const BlockVector &state, double time) = 0;

  /// Improves the unknowns once, for the stage's present values, reducing the error of each linear
  /// solve by @p reduction. Returns the change that this makes over the step, relative to the
  /// fields.
  virtual double sweep(Stage &stage, double reduction) = 0;

  /// The weights of the energy, times a change in block @p block of the state.
  virtual void apply_metric(std::size_t block, Vector &result, const Vector &change) const = 0;

  /// The dissipation and forcing that the balance laws predict at a solved stage.
  virtual Balance balance_rates(const Stage &stage) const = 0;

  virtual Invariants invariants(const BlockVector &state) = 0;

  /// An upper estimate of (flow speed + Alfven speed) / (distance between nodes).
  virtual double crossing_rate(const BlockVector &state) const = 0;

  /// u, B and, if asked for, A in the Coulomb gauge.
  virtual Fields fields(const BlockVector &state, bool with_potential) = 0;

  /// Adds the other fields from a solved stage.
  virtual void add_derived_fields(const Stage &stage, Fields &fields) = 0;

  /// Removes what builds up in the state and has no physical meaning.
  virtual void regauge(BlockVector &) {}

  MagneticProjection projection;
  HarmonicField harmonic;

  const DeRhamComplex &complex;
  LinearSolvers &solvers;
  const Case &problem;
  const double viscosity, resistivity, coupling;

protected:
  /// For the output of a scheme that keeps B as a potential: A in the Coulomb gauge, E = -dA/dt.
  Field coulomb_gauge(Vector A);
  Field electric_field(Vector A_t) const;
};

std::unique_ptr<Scheme>
make_scheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers);

// One for each scheme's file.
std::unique_ptr<Scheme> make_conservative_scheme(const Parameters &, const Case &, LinearSolvers &);
std::unique_ptr<Scheme> make_edge_field_scheme(const Parameters &, const Case &, LinearSolvers &);
std::unique_ptr<Scheme> make_stokes_pair_scheme(const Parameters &, const Case &, LinearSolvers &);
} // namespace helicity_mhd
