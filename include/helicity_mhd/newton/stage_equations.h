#pragma once

#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// The equations of all stages of a step, as one map from a vector of all their unknowns to a
/// vector of residuals. Both have the blocks of the FieldList, stage after stage.
class StageEquations
{
public:
  /// @p set_values finds the stages' values and increments from their unknowns.
  StageEquations(Scheme &scheme, std::vector<Stage> &stages, std::function<void()> set_values)
    : scheme(scheme)
    , stages(stages)
    , set_values(std::move(set_values))
  {}

  std::size_t n_blocks() const { return stages.size() * fields().size(); }
  const NamedField &field(const std::size_t b) const { return fields()[b % fields().size()]; }
  Vector &unknown(std::size_t b) const;
  /// The block with this @p name that is of the same stage as block @p b.
  std::size_t beside(std::size_t b, const std::string &name) const;

  BlockVector unknowns() const;
  /// Sets the unknowns to @p x + @p factor @p direction.
  void set(const BlockVector &x, double factor, const BlockVector &direction) const;

  /// At the stages' present unknowns.
  void residual(BlockVector &r) const;

  /// Turn an inverse for other step sizes into one for the stages' own. The values then change as
  /// they would with the others. @p ratios has those over the own, for each field of the state.
  void rescale_residual(BlockVector &r, const std::vector<double> &ratios) const;
  void rescale_correction(BlockVector &correction, const std::vector<double> &ratios) const;

  Scheme &scheme;
  std::vector<Stage> &stages;
  const std::function<void()> set_values;

private:
  const std::vector<NamedField> &fields() const { return scheme.field_list().unknowns(); }

  mutable BlockVector of_one_stage;
};
} // namespace helicity_mhd
