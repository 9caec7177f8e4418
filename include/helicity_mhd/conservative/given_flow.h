#pragma once

#include <helicity_mhd/conservative/conservative.h>

namespace helicity_mhd
{
/// The conservative scheme's magnetic half, in a flow that a derived class sets as
/// Stage::given_flow:
///
///     dA/dt = X^T T(flow, H) + the terms of Ohm's law
///
/// Any edge field will do as the flow, and keeps the magnetic helicity. The state's velocity only
/// follows the rate that prepare() gives it.
class GivenFlowScheme : public ConservativeScheme
{
public:
  GivenFlowScheme(const Parameters &parameters,
                  const Case &problem,
                  LinearSolvers &solvers,
                  Terms::Selection selection);

  void prepare(Stage &stage, const BlockVector &state, double time) override;
  Balance balance_rates(const Stage &stage) const override;

  bool is_flow_given() const override { return true; }
  std::vector<std::string> budget_columns() const override;
};

/// Adds what keeps @p model, if it is the one chosen, from a scheme with a given flow.
void require_induction_alone(const Parameters &parameters,
                             const std::string &model,
                             Objections &conflicts);
} // namespace helicity_mhd
