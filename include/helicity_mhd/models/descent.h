// For any edge field v and any tau, the step dA = tau X^T T(v, H), with H at its midpoint, keeps
// the magnetic helicity and lowers the energy by c tau F . v, where F = T(j, H). So an equilibrium
// is found as a minimum is: v is F, smoothed and conjugated, and tau minimises |B + tau C X^T T(v,
// H)|.
#pragma once

#include <helicity_mhd/conservative/given_flow.h>
#include <helicity_mhd/solvers/smoother.h>

namespace helicity_mhd
{
class Descent : public GivenFlowScheme
{
public:
  struct Choices
  {
    enum class EndState
    {
      force_free,
      with_pressure
    };
    enum class Method
    {
      conjugate_gradients,
      magneto_friction
    };

    EndState end_state = EndState::force_free;
    Method method = Method::conjugate_gradients;
  };

  Descent(const Parameters &parameters,
          const Case &problem,
          LinearSolvers &solvers,
          const Choices &choices);

  /// The norm of the unbalanced force, without the factor c. It is kept until arrive().
  double force_norm(const BlockVector &state);

  /// The current-weighted sine of the angle between j and B: the integral of |j x H| / |H| over
  /// that of |j|.
  double current_weighted_sine(const BlockVector &state);

  /// The part of force_norm() that the mesh's error in j may explain. That error is taken from the
  /// difference between j and the curl of H.
  double uncertainty_of_force(const BlockVector &state);

  struct Line
  {
    double length = 0;
    /// The energy that it should release.
    double gain = 0;
  };
  /// Both choose v and tau. A step of the integrator of that length then goes along v.
  Line aim_at_least_energy(const BlockVector &state);
  Line aim_at_least_force(const BlockVector &state);

  /// After that step, whose solved stage is @p midpoint.
  void arrive(const Stage &midpoint);

  void prepare(Stage &stage, const BlockVector &state, double time) override;
  InitialData sample_initial_data() const override;
  void add_columns(const BlockVector &state, const Invariants &now, Columns &row) const override;

private:
  double squared_free_field(const Vector &A) const;
  /// Improves H, j and P of a @p stage that holds a state, and returns F less the gradient.
  Vector force_at(Stage &stage);
  Vector direction(const Vector &A, bool smoothed);
  /// Sets dA/dt for the flow of the present stage, and returns the tau of the least energy.
  Line follow_flow();
  Line capped(const Line &line);

  const Choices choices;
  const Smoother smoother;
  /// H, j and P of the state itself, and v with its dA/dt. Scheme::memory holds the last step's
  /// tau v, and the force before it.
  Stage present;
  /// Empty while it is not that of the state.
  Vector force;
};
} // namespace helicity_mhd
