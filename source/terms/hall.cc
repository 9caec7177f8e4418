// dA/dt = ... - R_H j x H
//
// It does no work on the energy or the magnetic helicity. Its work on the cross helicity,
// -R_H (j x H, omega), is what (u, curl u) gains over 2 c / R_H, so in a periodic box the hybrid
// helicity (u, B) + R_H (u, curl u) / (2 c) stays.
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/schemes/edge_flow.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
namespace
{
class Hall : public Term
{
public:
  Hall(LinearSolvers &solvers, const double R_H, const double coupling)
    : Term(solvers)
    , R_H(R_H)
    , coupling(coupling)
  {}

  void add_loads(const Stage &, const StageFields &x, const Loads &loads) const override
  {
    operators::add_cross(complex, -R_H, loads.ohm, x.j, x.H);
  }

  bool is_electromotive() const override { return true; }

  /// A whistler's speed is R_H |B| k. The shortest has two nodes to a wavelength.
  double crossing_rate(const Vector &B) const override
  {
    const double k = M_PI * std::sqrt(complex.geometry.squared_grid_number());
    return std::abs(R_H) * k *
           largest_crossing_rate(complex, complex.edges.make_vector(), B, Form::face, 1);
  }

  Balance balance_rates(const Stage &, const StageFields &, const Balance work) const override
  {
    return {0, 0, work.cross_helicity};
  }

  void add_columns(const BlockVector &state, const Invariants &now, Columns &row) const override
  {
    const Vector &u = velocity_of(state);
    Vector load = zero_like(u);
    operators::pairing(complex, load, magnetic_field(complex, {}, u));
    row.emplace_back("hybrid_helicity", now.cross_helicity + R_H * dot(u, load) / (2 * coupling));
  }

private:
  const double R_H, coupling;
};

struct HallPlugin : TermPlugin
{
  double R_H = 0;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Physics");
    table.add("Hall parameter",
              R_H,
              Interval::finite(),
              "R_H in E + u x B = j/Rm + R_H j x B. The ions' skin depth is R_H/sqrt(c).");
  }

  std::unique_ptr<Term>
  make(const Parameters &parameters, const Case &, LinearSolvers &solvers) const override
  {
    return R_H != 0 ? std::make_unique<Hall>(solvers, R_H, parameters.physics.coupling_number)
                    : nullptr;
  }

  bool is_uniform() const override { return true; }
  bool can_drive() const override { return false; }
  bool acts_on_the_field() const override { return true; }
};

const Registration<HallPlugin> registration("Hall");
} // namespace
} // namespace helicity_mhd
