#pragma once

#include <helicity_mhd/schemes/closed_walls.h>
#include <helicity_mhd/schemes/edge_flow.h>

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

  /// The rate whose inertia the ideal residual of Ohm's law holds. Closed walls add it later.
  const Vector &inertia_of(const StageFields &x) const { return closed_walls ? none : x.A_t; }

  /// Completes the ideal residuals, which are @p momentum and r_ohm, and gives dA/dt's system.
  EdgeSystem add_terms(Stage &stage, const StageFields &x, Vector &momentum, double reduction);

  double improve_induction(const EdgeSystem &system, double reduction);

  double relative_change(Stage &stage,
                         const StageFields &x,
                         double u_t,
                         double A_t,
                         const Auxiliaries<double> &auxiliaries) const;

  Balance rates(const Stage &stage, const StageFields &x) const;

  Terms terms;
  std::optional<ClosedWalls> closed_walls;
  const Vector none;
  Vector r_ohm = complex.edges.make_vector();

private:
  /// The residuals of the three projections for the given fields, or their loads for empty ones.
  void project(const StageFields &x,
               const Vector &omega,
               const Vector &H,
               const Vector &j,
               Auxiliaries<Vector> &result) const;

  /// Likewise the ideal residuals. For an empty @p A_t, that of Ohm's law is T(u, H).
  void evolve(const StageFields &x, const Vector &A_t, const Loads &result, Vector &div_u) const;

  Auxiliaries<Vector> r{r_ohm, r_ohm, r_ohm};
};
} // namespace helicity_mhd
