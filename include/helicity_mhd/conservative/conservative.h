#pragma once

#include <helicity_mhd/schemes/edge_flow.h>
#include <helicity_mhd/walls/closed_walls.h>

namespace helicity_mhd
{
/// The scheme of Hu, Lee and Xu. Its equations open conservative.cc.
class ConservativeScheme : public EdgeFlowScheme
{
public:
  ConservativeScheme(const Parameters &parameters,
                     const Case &problem,
                     LinearSolvers &solvers,
                     Terms::Selection selection = Terms::Selection::all);

  void prepare(Stage &stage, const BlockVector &state, double time) override;
  double sweep(Stage &stage, double reduction) override;
  Balance balance_rates(const Stage &stage) const override { return rates(stage, named(stage)); }

  std::vector<const Space *> auxiliary_spaces() const override;
  std::uint64_t n_unknowns() const override;
  InitialData sample_initial_data() const override;
  BlockVector initial_state(const InitialData &data) override;
  void apply_metric(std::size_t block, Vector &result, const Vector &change) const override;
  Invariants invariants(const BlockVector &state) override;
  double crossing_rate(const BlockVector &state) const override;
  Fields fields(const BlockVector &state, bool with_potential) override;
  void add_derived_fields(const Stage &stage, Fields &result) override;
  const Footpoints *footpoints() const override
  {
    return closed_walls ? closed_walls->dragged_footpoints() : nullptr;
  }
  void regauge(BlockVector &state) override;
  Balance settle(BlockVector &state, const Invariants &before) override;

  Guarantees guarantees() const override { return {true, true, true}; }
  std::vector<std::string> budget_columns() const override;
  std::vector<std::string> further_terms() const override { return terms.further_names(); }
  bool is_uniform() const override { return terms.are_uniform(); }
  void add_columns(const BlockVector &state, const Invariants &now, Columns &row) const override
  {
    terms.add_columns(state, now, row);
  }

protected:
  /// In the order of state_spaces() and auxiliary_spaces(). Only sweep() writes to them.
  StageFields named(const Stage &stage, const Vector &u) const;
  StageFields named(const Stage &stage) const { return named(stage, velocity_of(stage.values)); }

  /// Like the next ones, it gives this rank's shares of the squared L2 norms of its corrections.
  Auxiliaries<double>
  improve_auxiliaries(Stage &stage, const StageFields &x, double reduction, bool with_omega = true);

  /// Adds the terms' loads to @p momentum, and keeps those of Ohm's law for improve_induction().
  void add_terms(const Stage &stage, const StageFields &x, Vector &momentum);
  double improve_induction(Stage &stage, const StageFields &x, double reduction);

  double relative_change(Stage &stage,
                         const StageFields &x,
                         double u_t,
                         double A_t,
                         const Auxiliaries<double> &auxiliaries) const;

  Balance rates(const Stage &stage, const StageFields &x) const;

  Terms terms;
  std::optional<ClosedWalls> closed_walls;

private:
  /// The residuals of the three projections for the given fields, or their loads for empty ones.
  void project(const StageFields &x,
               const Vector &omega,
               const Vector &H,
               const Vector &j,
               Auxiliaries<Vector> &result) const;

  const Vector none;
  Auxiliaries<Vector> r{
    complex.edges.make_vector(), complex.edges.make_vector(), complex.edges.make_vector()};
  /// Ohm's law has the same vectors later in a sweep: for its residual, and between closed walls
  /// for the loads that are tested in V0 alone.
  Vector &r_ohm = r.H, &r_interior = r.j;
};
} // namespace helicity_mhd
