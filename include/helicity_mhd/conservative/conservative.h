#pragma once

#include <helicity_mhd/schemes/edge_flow.h>
#include <helicity_mhd/walls/vacuum.h>
#include <helicity_mhd/walls/wall_map.h>

namespace helicity_mhd
{
/// The scheme of Hu, Lee and Xu. Its equations are in conservative.cc.
class ConservativeScheme : public EdgeFlowScheme
{
public:
  ConservativeScheme(const Parameters &parameters,
                     const Case &problem,
                     LinearSolvers &solvers,
                     Terms::Selection selection = Terms::Selection::all);

  void prepare(Stage &stage, const BlockVector &state, double time) override;
  double relative_change(Stage &stage) const override;
  bool is_quasi_static() const override { return quasi_static; }
  void anchor(Stage &stage) const override;
  std::map<std::string, double> yardsticks(const Stage &stage) const override;
  void find_projections(Stage &stage) const override;
  double coupling_rate(const Stage &stage, const NamedField &field) const override;
  Balance balance_rates(const Stage &stage) const override;
  Correction correct(BlockVector &state,
                     const Stage &stage,
                     Balance &target,
                     const std::vector<double> &allowed) const override;

  std::uint64_t n_unknowns() const override;
  InitialData sample_initial_data() const override;
  BlockVector initial_state(const InitialData &data) override;
  Invariants invariants(const BlockVector &state) override;
  double crossing_rate(const BlockVector &state) const override;
  Fields fields(const BlockVector &state, bool with_potential) override;
  void add_derived_fields(const Stage &stage, Fields &result) override;
  const Footpoints *footpoints() const override { return wall_map->footpoints(); }
  const Vacuum *vacuum() const override { return &exterior; }
  void regauge(BlockVector &state) override;
  Balance settle(BlockVector &state, const Invariants &before) override
  {
    return wall_map->settle(state, before);
  }

  Guarantees guarantees() const override { return {true, true, true, true}; }
  std::vector<std::string> budget_columns() const override;
  std::vector<std::string> further_terms() const override { return terms.further_names(); }
  bool is_uniform() const override { return terms.are_uniform(); }
  void add_columns(const BlockVector &state, const Invariants &now, Columns &row) const override;
  void add_stage_columns(const std::function<const Stage &()> &stage, Columns &row) const override;

protected:
  StageFields named(const Stage &stage) const { return stage_fields(stage, harmonic.field); }

  /// Sets the equations to those of omega, H and j, of the flow, of dA/dt and of the terms' fields.
  void set_equations(const Equations &of_flow);

  /// Adds the terms' loads to the block u of @p r, and starts the block A with them.
  void add_terms(const Stage &stage, BlockVector &r) const;

  /// Moves an anchored stage's increment into its anchor.
  void move_anchor(Stage &stage) const;

  /// With it, the unknown "a" is the part of dA/dt that has changed B since the anchor was set.
  const bool quasi_static;
  /// Whether the outside field had a curl at the last anchor.
  mutable bool current_crosses_walls = false;
  Terms terms;
  const Vacuum exterior{complex, walls};
  const std::unique_ptr<WallMap> wall_map;
  std::vector<Equations> of_projections, of_induction, of_terms;

private:
  static bool needs_anchor(const Parameters &parameters, const DeRhamComplex &complex);

  void project(const Stage &stage, BlockVector &r) const;
  void find_momentum(const Stage &stage, BlockVector &r) const;
  void add_ohm(const Stage &stage, BlockVector &r) const;
};
} // namespace helicity_mhd
