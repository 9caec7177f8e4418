#pragma once

#include <helicity_mhd/cases/case.h>
#include <helicity_mhd/schemes/balance.h>
#include <helicity_mhd/schemes/field_list.h>
#include <helicity_mhd/schemes/stage.h>
#include <helicity_mhd/solvers/linear_solvers.h>

namespace helicity_mhd
{
class WallFriction;

/// The conservative scheme's fields at a stage, under the paper's names. B = B_harmonic + curl A.
/// The load of j is C^T M2 B plus the outside current, which is empty without an outside field.
struct StageFields
{
  const Vector &u, &A, &B_harmonic, &outside_current, &u_t, &A_t, &P, &omega, &H, &j;

  /// The same load of j as C^T M2 (B + C A) + given. In an anchored stage these two fields are
  /// small, so that a weak current is not lost in the round-off of a strong field.
  struct Source
  {
    const Vector &A, &B, &given;
  } of_j;
};

StageFields stage_fields(const Stage &stage, const Vector &B_harmonic);

/// What stands on the right of M1 du/dt = ... and of M1 dA/dt = ... The second is tested only with
/// the functions that vanish along conducting walls.
struct Loads
{
  Vector &momentum, &ohm;
};

/// The factors of C^T M2 C that a term takes from each equation's own field. The solvers invert
/// them, so they may be as stiff as they like. The rest of a term is iterated.
struct ImplicitPart
{
  double of_velocity = 0, of_potential = 0;
  /// What goes with the first on no-slip walls, and with both at the grid scale. Each can come from
  /// one term only.
  WallFriction *friction = nullptr;
  const GridScaleForms *damping = nullptr;
  /// Add a factor times a momentum load that is linear in u. A solver that iterates takes them in.
  using LinearLoad = std::function<void(double factor, Vector &load, const Vector &u)>;
  std::vector<LinearLoad> linear_loads{};
};

/// A part of the conservative scheme's equations beyond the ideal ones, on one mesh.
class Term
{
public:
  explicit Term(LinearSolvers &solvers)
    : complex(solvers.complex)
    , solvers(solvers)
  {}
  virtual ~Term() = default;

  /// Fields of its own. The run steps, adapts, stores and shows those of Role::further.
  std::vector<NamedField> fields;
  virtual void set_initial_values(BlockVector & /*state*/) const {}

  /// Sets their blocks of @p r to what their equations lack, as in load - M dT/dt.
  virtual void residual(const Stage &, const StageFields &, BlockVector & /*r*/) const {}

  /// The correction for one such block. By default it is that of the mass matrix.
  virtual Vector inverse(const Stage &, const Vector &residual, const double reduction) const
  {
    return solve_mass(complex, residual, reduction);
  }

  /// Once for each stage, before its sweeps.
  virtual void prepare(Stage &) {}
  /// The same, for a term that needs the state and the time from which the step starts.
  virtual void begin_step(Stage &, const BlockVector & /*state*/, double /*time*/) {}

  virtual void add_loads(const Stage &stage, const StageFields &x, const Loads &loads) const = 0;

  /// Whether its load in Ohm's law goes with T(u, H), and so is tested with every edge function.
  /// Such a load keeps the magnetic helicity between any walls if it vanishes against H.
  virtual bool is_electromotive() const { return false; }

  /// False if it adds nothing to Ohm's law. That can save a solve between closed walls.
  virtual bool has_ohm_load() const { return true; }

  virtual ImplicitPart implicit_part() const { return {}; }

  /// Whether it exerts no net force or torque along this rigid @p motion in any state, but for the
  /// error of the mesh. Collective.
  virtual bool is_symmetric_under(const Case::VectorFunction & /*motion*/) const { return false; }

  /// What its waves add to Scheme::crossing_rate(), in the face field @p B.
  virtual double crossing_rate(const Vector & /*B*/) const { return 0; }
  /// The same for waves that live on its own fields. Collective.
  virtual double frequency(const BlockVector & /*state*/) const { return 0; }

  /// Its share of the balance laws, on this rank. @p work is what its loads do to the invariants:
  ///
  ///   energy: (momentum, u) + c (ohm, j)    Hm: 2 (ohm, H)    Hc: (momentum, H) + (ohm, omega)
  virtual Balance balance_rates(const Stage &, const StageFields &, Balance work) const
  {
    return work;
  }

  /// The names that balance_rates() adds to Balance::columns.
  virtual std::vector<std::string> budget_columns() const { return {}; }

  /// Appends what else it has to say of a state. Collective.
  virtual void add_columns(const BlockVector &, const Invariants &, Columns &) const {}
  virtual void add_stage_columns(const std::function<const Stage &()> &, Columns &) const {}

protected:
  const DeRhamComplex &complex;
  LinearSolvers &solvers;
};

class TermPlugin : public Plugin
{
public:
  /// Null if the term is absent from this run.
  virtual std::unique_ptr<Term>
  make(const Parameters &parameters, const Case &problem, LinearSolvers &solvers) const = 0;

  /// Each scheme has its own form of these terms or refuses their parameters, and they vary in
  /// space only through formulas.
  virtual bool is_basic() const { return false; }

  /// Whether it varies in space only through formulas and Plugin::varies_along().
  virtual bool is_uniform() const { return is_basic(); }

  /// Whether it can set a state of u = 0 and B = 0 in motion.
  virtual bool can_drive() const { return true; }

  /// Whether a model with a given flow has it too.
  virtual bool acts_on_the_field() const { return false; }
};

/// A term of the paper's own equations.
struct BasicTermPlugin : TermPlugin
{
  bool is_basic() const final { return true; }
};

/// The terms that are in force, as one.
class Terms
{
public:
  enum class Selection
  {
    all,
    of_the_field,
    none
  };

  Terms(const Parameters &parameters,
        const Case &problem,
        LinearSolvers &solvers,
        Selection selection);

  /// Adds their fields to the list, and returns the equations of those.
  std::vector<Equations> declare(FieldList &list, const Vector &B_harmonic) const;

  void prepare(Stage &stage);
  void prepare(Stage &stage, const BlockVector &state, double time);
  void add_columns(const BlockVector &state, const Invariants &invariants, Columns &columns) const;
  auto begin() const { return terms.begin(); }
  auto end() const { return terms.end(); }

  /// Of those that are Term::is_electromotive(), or of the others.
  void
  add_loads(const Stage &stage, const StageFields &x, const Loads &loads, bool electromotive) const;
  ImplicitPart implicit_part() const;
  double crossing_rate(const Vector &B) const;
  double frequency(const BlockVector &state) const;
  /// This rank's share, from that of a load's work in Ohm's law.
  using OhmWork = std::function<Balance(const Vector &load, bool electromotive)>;
  Balance balance_rates(const Stage &stage, const StageFields &x, const OhmWork &ohm_work) const;
  std::vector<std::string> budget_columns() const;

  /// Of those that are not TermPlugin::is_basic().
  const std::vector<std::string> &further_names() const { return further; }
  /// Whether one of those is not electromotive, and whether all are TermPlugin::is_uniform().
  bool has_further_loads() const { return further_loads; }
  bool are_uniform() const { return uniform; }

  /// Whether such a load is in Ohm's law.
  bool has_further_ohm_loads() const { return further_ohm_loads; }

private:
  std::vector<std::unique_ptr<Term>> terms;
  std::vector<std::string> further;
  bool further_loads = false, further_ohm_loads = false, uniform = true;
};
} // namespace helicity_mhd
