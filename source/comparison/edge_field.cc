// Algorithm 0 of the paper, for comparison: B lies in the edge space and is only weakly
// divergence-free. It keeps the energy and loses both helicities. Its terms with curl B need the
// metric, and are written for Cartesian cells.
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/edge_flow.h>
#include <helicity_mhd/solvers/multigrid.h>

namespace helicity_mhd
{
namespace
{
/// Turns the components of a face field into those of an edge field.
template <typename Cell, typename Values>
Values lower_index(const Cell &cell, Values field)
{
  for (int c = 0; c < 3; ++c)
    for (auto &value : field.values[c])
      value /= cell.scale(c);
  return field;
}

class EdgeFieldScheme : public EdgeFlowScheme
{
public:
  EdgeFieldScheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers);

  double relative_change(Stage &stage) const override;
  Balance balance_rates(const Stage &stage) const override;
  Invariants invariants(const BlockVector &state) override;

  Guarantees guarantees() const override { return {true, false, false}; }

  std::uint64_t n_unknowns() const override
  {
    return 3 * complex.edges.numbering.n_global_unknowns +
           complex.nodes.numbering.n_global_unknowns;
  }

  InitialData sample_initial_data() const override
  {
    return {{complex, Form::edge, problem.initial_velocity},
            {complex, Form::edge, problem.initial_magnetic_field}};
  }

  BlockVector initial_state(const InitialData &data) override
  {
    BlockVector state = declared.make_state();
    state.block("u") = initial_velocity(data.velocity);
    state.block("B") = solvers.project(complex.edges.assemble(data.magnetic_field.loads));
    solvers.remove_gradient(state.block("B"));
    return state;
  }

  void prepare(Stage &stage, const BlockVector &state, const double time) override
  {
    assemble_sources(solvers, problem, Form::face, stage);
    prepare_constraint(stage, state, time);
  }

  double crossing_rate(const BlockVector &state) const override
  {
    return largest_crossing_rate(complex, state.block("u"), state.block("B"), Form::edge, coupling);
  }

  Fields fields(const BlockVector &state, const bool with_potential) override
  {
    Fields result;
    result.velocity = {complex.edges, state.block("u")};
    result.magnetic_field = {complex.edges, state.block("B")};
    if (with_potential)
    {
      result.projected_magnetic_field = {complex.faces, find_potential(state.block("B"))};
      result.vector_potential = {complex.edges, A};
    }
    return result;
  }

  void add_derived_fields(const Stage &stage, Fields &result) override
  {
    const Vector &B = stage.values.block("B");
    Vector j = complex.faces.make_vector(), load = complex.edges.make_vector();
    operators::curl(complex, j, B);
    cell_loop(complex,
              std::tuple(edge(stage.values.block("u")), edge(B)),
              std::tuple(edge(load)),
              [this](const auto &, const auto &u, const auto &B, auto &E) {
                E = resistivity * pairing(curl(B)) - integrate(cross(at_points(u), at_points(B)));
              });
    result.electric_field = {complex.edges, solvers.project(load)};
    result.vorticity = {complex.edges, stage.unknowns.block("omega")};
    result.current = {complex.faces, j};
    result.total_pressure = {complex.nodes, stage.unknowns.block("P")};
  }

private:
  void project(const Stage &stage, BlockVector &r) const;
  void evolve(const Stage &stage, BlockVector &r) const;

  /// B has no potential, so this finds that of its divergence-free projection, and returns the
  /// projection.
  Vector find_potential(const Vector &B)
  {
    Vector load = complex.faces.make_vector();
    cell_loop(complex,
              std::tuple(edge(B)),
              std::tuple(face(load)),
              [](const auto &, const auto &B, auto &result) { result = pairing_transpose(B); });
    harmonic = projection.project(load, A);
    return magnetic_field(complex, harmonic, A);
  }

  Vector A = complex.edges.make_vector();
};

EdgeFieldScheme::EdgeFieldScheme(const Parameters &parameters,
                                 const Case &problem,
                                 LinearSolvers &solvers)
  : EdgeFlowScheme(parameters, problem, solvers)
{
  const Operator magnetic_energy = make_matrix(complex, Form::edge, coupling, 0);
  declared.add({"u", &complex.edges, NamedField::Role::flow});
  declared.add({"B", &complex.edges, NamedField::Role::magnetic, magnetic_energy});
  declared.add({"P", &complex.nodes});
  declared.add(projected_field("omega", solvers));

  const auto of_omega = [this](Stage &stage, const BlockVector &r, const double reduction) {
    add_mass_inverse(this->solvers, {"omega"}, stage, r, reduction);
  };
  const auto of_rates = [this](Stage &stage, BlockVector &r, const double reduction) {
    const double step = stage.implicit_step;
    std::vector<EdgeSystem> induction{
      {stage.unknowns.block("B"), r.block("B"), step * resistivity}};
    this->solvers.improve(induction, reduction);
    stage.squared_corrections["B"] = induction[0].squared_correction;
    add_flow_inverse(stage, r, step * viscosity, reduction);
  };
  equations = {{[this](auto &stage, auto &r) { project(stage, r); }, of_omega},
               {[this](auto &stage, auto &r) { evolve(stage, r); }, of_rates}};
}

void EdgeFieldScheme::project(const Stage &stage, BlockVector &r) const
{
  cell_loop(complex,
            std::tuple(edge(stage.values.block("u")), edge(stage.unknowns.block("omega"))),
            std::tuple(edge(r.block("omega"))),
            [](const auto &cell, const auto &u, const auto &omega, auto &r_omega) {
              r_omega = pairing(curl(u)) - cell.mass(omega);
            });
}

void EdgeFieldScheme::evolve(const Stage &stage, BlockVector &r) const
{
  const auto evolution = [this](const auto &cell,
                                const auto &u,
                                const auto &B,
                                const auto &omega,
                                const auto &u_t,
                                const auto &B_t,
                                const auto &P,
                                auto &momentum,
                                auto &induction,
                                auto &incompressibility) {
    constexpr int n = 3 * std::decay_t<decltype(cell)>::degree / 2 + 1;
    const auto u_q = kernels::evaluate<n>(u), B_q = kernels::evaluate<n>(B);
    const auto inertia = cell.mass(u_t);
    auto forces = cross(u_q, kernels::evaluate<n>(omega));
    forces.add_cross(coupling, lower_index(cell, kernels::evaluate<n>(curl(B))), B_q);
    momentum = integrate(forces) - inertia - cell.mass(grad(P)) -
               curl_transpose(cell.mass(viscosity * curl(u)));
    induction = curl_transpose(kernels::integrate<Form::face>(lower_index(cell, cross(u_q, B_q))) -
                               cell.mass(resistivity * curl(B))) -
                cell.mass(B_t);
    incompressibility = -1 * grad_transpose(inertia);
  };

  const auto value = [&](const char *name) { return edge(stage.values.block(name)); };
  const auto unknown = [&](const char *name) { return edge(stage.unknowns.block(name)); };
  cell_loop(
    complex,
    std::tuple(
      value("u"), value("B"), unknown("omega"), unknown("u"), unknown("B"), node(stage.pressure())),
    std::tuple(edge(r.block("u")), edge(r.block("B")), node(r.block("P"))),
    evolution);
  combine(r.block("u"), 1, stage.force);
  combine(r.block("P"), 1, stage.constraint);
  if (stage.electric_source.size() > 0)
  {
    Vector source = complex.edges.make_vector();
    operators::curl_transpose(complex, source, stage.electric_source);
    combine(r.block("B"), -1, source);
  }
}

double EdgeFieldScheme::relative_change(Stage &stage) const
{
  const auto [du, dB, flow, field] =
    sum_over_ranks(std::array{stage.squared_corrections["u"],
                              stage.squared_corrections["B"],
                              squared_norm(stage.values.block("u")),
                              squared_norm(stage.values.block("B"))},
                   complex.communicator());
  const double dt = stage.step_size;
  return stage.for_flow.measure(dt * dt * du, flow + stage.squared_impulse + coupling * field) +
         stage.for_field.measure(dt * dt * dB, field);
}

Balance EdgeFieldScheme::balance_rates(const Stage &stage) const
{
  // The continuous laws; the defects then show what the scheme adds to them.
  const Vector &u = stage.values.block("u"), &B = stage.values.block("B");
  Vector omega = complex.faces.make_vector(), j = zero_like(omega), omega_load = zero_like(omega),
         minus_E = zero_like(omega), j_load = zero_like(u);
  operators::curl(complex, omega, u);
  operators::curl(complex, j, B);
  operators::face_mass(complex, omega_load, omega);
  operators::face_mass(complex, minus_E, j);
  operators::pairing(complex, j_load, j);
  minus_E *= -resistivity;
  combine(minus_E, -1, stage.electric_source);

  Balance rate{coupling * dot(minus_E, j) - viscosity * dot(omega_load, omega),
               -2 * resistivity * dot(j_load, B),
               dot(minus_E, omega) - viscosity * dot(omega_load, j)};
  if (const Vector &f = stage.force; f.size() > 0)
    rate.add(1, {dot(f, u), 0, dot(f, B)});
  return rate;
}

Invariants EdgeFieldScheme::invariants(const BlockVector &state)
{
  const Vector &u = state.block("u"), &B = state.block("B");
  Vector u_load = zero_like(u), B_load = zero_like(u), div_u = complex.nodes.make_vector(),
         div_B = zero_like(div_u);
  operators::mass(complex, u_load, u);
  operators::mass(complex, B_load, B);
  operators::grad_transpose(complex, div_u, u_load);
  operators::grad_transpose(complex, div_B, B_load);

  Vector projected = find_potential(B), partner = zero_like(B);
  combine(projected, 1, harmonic.field);
  operators::pairing(complex, partner, projected);
  return {dot(u, u_load) / 2,
          coupling * dot(B, B_load) / 2,
          dot(A, partner),
          dot(u, B_load),
          weak_norm(div_B),
          weak_norm(div_u)};
}

struct EdgeFieldPlugin : SchemePlugin
{
  std::unique_ptr<Scheme>
  make(const Parameters &parameters, const Case &problem, LinearSolvers &solvers) const override
  {
    return std::make_unique<EdgeFieldScheme>(parameters, problem, solvers);
  }

  bool can_be_planar() const override { return true; }
};

const Registration<EdgeFieldPlugin> registration("edge field");
} // namespace
} // namespace helicity_mhd
