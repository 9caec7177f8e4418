#pragma once

#include <helicity_mhd/conservative/conservative.h>
#include <helicity_mhd/models/free_motions.h>
#include <helicity_mhd/newton/newton.h>

namespace helicity_mhd
{
/// The conservative scheme on the way to a steady state. An iterate is one Newton step on the
/// equations of a step of backward Euler. The inertia in those keeps what the steady equations
/// leave free, such as the mean flow between slip walls.
class SteadySearch : public ConservativeScheme
{
public:
  SteadySearch(const Parameters &parameters, const Case &problem, LinearSolvers &solvers);

  BlockVector initial_state(const InitialData &data) override;

  /// Those of a field that decays to nothing stop at a share of their largest values.
  std::map<std::string, double> yardsticks(const Stage &stage) const override;

  /// Throws an InputError if @p state has a field that nothing would diffuse.
  void require_resistivity(const BlockVector &state);

  /// Finds the next iterate after @p state, with a step of this size, and leaves it in the stage.
  Newton::Iterate try_step(const BlockVector &state, double step_size, double reduction);

  /// The next try starts from the stage's values only if this is called.
  void accept();

  const Stage &stage() const { return stages[0]; }
  bool has_iterated() const { return accepted.has_value(); }
  bool is_direct() const { return newton->is_direct(); }

  /// For the momentum equation, Ohm's law and each further field: the norm of what
  /// the stage lacks of a steady state, and of the largest of the terms that should balance.
  struct Imbalance
  {
    double residual, terms;
  };
  std::vector<Imbalance> imbalances();

  /// The rates of the balance laws at the stage, which vanish in a steady state.
  Balance budget();

  /// The root mean square of the stage's u.
  double speed() const;

  /// The time in which the slower of u and B diffuses across the domain.
  double diffusion_time() const;

  /// The best iterate on this mesh, for a search that fails.
  struct Snapshot
  {
    Stage stage;
    HarmonicField harmonic;
    Balance budget;
  };
  std::optional<Snapshot> best;

private:
  void set_values();
  void guess_no_change();
  bool has_lost_its_current();

  const Parameters::Solver parameters;
  const FreeMotions free_motions;
  /// What the last residual has left out for their sake.
  Vector cancelled;
  std::vector<Stage> stages{1};
  std::optional<Stage> accepted;
  BlockVector start;
  double largest_squared_current = 0, largest_field = 0;
  bool has_new_anchor = false;
  std::optional<Newton> newton;
};
} // namespace helicity_mhd
