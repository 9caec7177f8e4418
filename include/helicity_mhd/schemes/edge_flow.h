#pragma once

#include <helicity_mhd/schemes/scheme.h>
#include <helicity_mhd/solvers/velocity_pressure.h>

namespace helicity_mhd
{
/// What the schemes with u in the edge space share: its initial value, constraint and solver.
class EdgeFlowScheme : public Scheme
{
public:
  EdgeFlowScheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers);

  std::vector<const Space *> state_spaces() const override
  {
    return {&complex.edges, &complex.edges};
  }

protected:
  Vector initial_velocity(const SampledField &data);

  /// Sets Stage::constraint for the step from @p state at @p time.
  void prepare_constraint(Stage &stage, const BlockVector &state, double time);

  /// Corrects du/dt and P for their blocks of @p r, with the factor @p tau of C^T M2 C.
  void add_flow_inverse(Stage &stage, BlockVector &r, double tau, double reduction);

  /// The L2 norm of the weak divergence with load @p load, by the lumped mass matrix.
  double weak_norm(const Vector &load) const;

  /// This rank's share of a squared L2 norm, by the diagonal of the mass matrix.
  double squared_norm(const Vector &edge_field) const
  {
    return local_dot(edge_field, solvers.mass_inverse.diagonal, edge_field);
  }

  VelocityPressureSolver velocity_pressure;

private:
  const Vector inverse_node_mass;
};

/// For Scheme::crossing_rate(), from the largest coefficients of each cell. @p B is of @p form.
double largest_crossing_rate(
  const DeRhamComplex &complex, const Vector &u, const Vector &B, Form form, double coupling);
} // namespace helicity_mhd
