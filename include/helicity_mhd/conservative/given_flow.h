#pragma once

#include <helicity_mhd/conservative/conservative.h>

namespace helicity_mhd
{
/// The conservative scheme's magnetic half, in a flow that a derived class gives:
///
///     dA/dt = X^T T(flow, H) + the terms of Ohm's law
///
/// Any edge field will do as the flow, and keeps the magnetic helicity. The state's velocity only
/// follows the rate that prepare() gives it.
class GivenFlowScheme : public ConservativeScheme
{
public:
  using ConservativeScheme::ConservativeScheme;

  void prepare(Stage &stage, const BlockVector &state, double time) override;
  double sweep(Stage &stage, double reduction) override;
  Balance balance_rates(const Stage &stage) const override;

  bool is_flow_given() const override { return true; }
  std::vector<std::string> budget_columns() const override;

protected:
  static Vector &flow_of(Stage &stage) { return stage.loads[flow_name]; }
  StageFields with_flow(const Stage &stage) const
  {
    return named(stage, stage.loads.at(flow_name));
  }

  /// Steps 2 and 3 of a sweep. Returns this rank's share of the squared correction of dA/dt.
  double improve_rate(Stage &stage, const StageFields &x, double reduction);

private:
  static constexpr char flow_name[] = "given flow";
};

/// Adds what keeps @p model, if it is the one chosen, from a scheme with a given flow.
void require_induction_alone(const Parameters &parameters,
                             const std::string &model,
                             Objections &conflicts);
} // namespace helicity_mhd
