// Algorithm 1 of Hu, Lee and Xu. B is kept as B_harmonic + curl A, so that Faraday's law,
// dB/dt = -curl E, becomes dA/dt = -E, and div B = 0 cannot drift.
#include <helicity_mhd/conservative/conservative.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/solvers/multigrid.h>

namespace helicity_mhd
{
namespace
{
// The paper's seven equations, as residuals: cell.mass(a) is the load (a, v), pairing(b) the same
// for a face field, and integrate() that of a product. They are evaluated in three passes.
// Viscosity, resistivity and forces are Terms, with a file each in terms/. The walls decide
// how the loads become omega, j and E, as wall_map.h says.
// clang-format off
auto projections()
{
  return [](const auto &cell, const auto &u, const auto &A, const auto &B_harmonic,
            const auto &omega, const auto &H, const auto &j, auto &r_omega, auto &r_H, auto &r_j) {
    const auto B = B_harmonic + curl(A);                        // Faraday, with dA/dt = -E
    r_omega = pairing(curl(u)) - cell.mass(omega);              // omega = curl u
    r_H     = pairing(B) - cell.mass(H);                        // H = B
    r_j     = curl_transpose(cell.mass(B)) - cell.mass(j);      // j = curl B
  };
}

auto ideal_momentum(const double c)
{
  return [c](const auto &cell, const auto &u, const auto &omega, const auto &H, const auto &j,
             const auto &u_t, const auto &P, auto &momentum, auto &div_u) {
    const auto inertia = cell.mass(u_t);
    auto forces = cross(at_points(u), at_points(omega));
    forces.add_cross(c, at_points(j), at_points(H));
    momentum = integrate(forces) - inertia - cell.mass(grad(P)); // u_t + grad P = u x omega + c j x H
    div_u    = -1 * grad_transpose(inertia);                     // div u = 0
  };
}

auto ideal_ohm()
{
  return [](const auto &cell, const auto &u, const auto &H, const auto &A_t, auto &ohm) {
    ohm = integrate(cross(at_points(u), at_points(H))) - cell.mass(A_t); // E + u x H = 0
  };
}
// clang-format on
} // namespace

ConservativeScheme::ConservativeScheme(const Parameters &parameters,
                                       const Case &problem,
                                       LinearSolvers &solvers,
                                       const Terms::Selection selection)
  : EdgeFlowScheme(parameters, problem, solvers)
  , quasi_static(needs_anchor(parameters, complex))
  , terms(parameters, problem, solvers, selection)
  , wall_map(make_wall_map(*this, terms))
{
  const Operator magnetic_energy = make_matrix(complex, Form::edge, 0, coupling);
  declared.add({"u", &complex.edges, NamedField::Role::flow});
  declared.add({"A", &complex.edges, NamedField::Role::magnetic, magnetic_energy});
  declared.add({"P", &complex.nodes});
  for (const char *name : {"omega", "H", "j"})
    declared.add(projected_field(name, solvers));
  for (const NamedField &field : wall_map->fields())
    declared.add(field);
  if (quasi_static)
    declared.add({"a", &complex.edges, NamedField::Role::auxiliary, {}, false, false, "A"});

  of_projections = wall_map->projections([this](auto &stage, auto &r) { project(stage, r); });
  of_induction = wall_map->induction([this](auto &stage, auto &r) { add_ohm(stage, r); });
  of_terms = terms.declare(declared, harmonic.field);

  const auto add_inverse = [this](Stage &stage, BlockVector &r, const double reduction) {
    const ImplicitPart implicit = terms.implicit_part();
    const double step = stage.implicit_step;
    velocity_pressure.only_preconditions = stage.is_linear;
    velocity_pressure.friction = implicit.friction;
    velocity_pressure.damping = {implicit.damping, step};
    velocity_pressure.further = [step, loads = implicit.linear_loads](Vector &load,
                                                                      const Vector &u) {
      for (const ImplicitPart::LinearLoad &add : loads)
        add(-step, load, u);
    };
    add_flow_inverse(stage, r, step * implicit.of_velocity, reduction);
    // Ohm's law sees the new flow. That squares the factor by which an Alfven wave's error falls.
    combine(stage.values.block("u"), step, velocity_pressure.correction.block(0));
  };
  set_equations(
    {[this](auto &stage, auto &r) { find_momentum(stage, r); }, add_inverse, {"u", "P"}});
}

void ConservativeScheme::set_equations(const Equations &of_flow)
{
  equations = of_projections;
  equations.push_back(of_flow);
  equations.insert(equations.end(), of_induction.begin(), of_induction.end());
  equations.insert(equations.end(), of_terms.begin(), of_terms.end());
}

void ConservativeScheme::project(const Stage &stage, BlockVector &r) const
{
  exterior.set_current(stage, named(stage).of_j.A, named(stage).of_j.B);
  const StageFields x = named(stage);
  const auto plain = [&](const Vector &unknown) { return edge(wall_map->plain(unknown)); };
  cell_loop(
    complex,
    std::tuple(edge(x.u), edge(x.of_j.A), face(x.of_j.B), plain(x.omega), plain(x.H), plain(x.j)),
    std::tuple(edge(r.block("omega")), edge(r.block("H")), edge(r.block("j"))),
    projections());
  combine(r.block("H"), 1, stage.anchored_H);
  combine(r.block("j"), 1, x.of_j.given);
}

void ConservativeScheme::find_momentum(const Stage &stage, BlockVector &r) const
{
  const StageFields x = named(stage);
  cell_loop(complex,
            std::tuple(edge(x.u), edge(x.omega), edge(x.H), edge(x.j), edge(x.u_t), node(x.P)),
            std::tuple(edge(r.block("u")), node(r.block("P"))),
            ideal_momentum(coupling));
  combine(r.block("P"), 1, stage.constraint);
  add_terms(stage, r);
}

void ConservativeScheme::add_terms(const Stage &stage, BlockVector &r) const
{
  Vector &ohm = r.block("A") = 0, &interior = wall_map->interior_loads(r);
  terms.add_loads(stage, named(stage), {r.block("u"), ohm}, true);
  terms.add_loads(stage, named(stage), {r.block("u"), interior}, false);
}

void ConservativeScheme::add_ohm(const Stage &stage, BlockVector &r) const
{
  const StageFields x = named(stage);
  cell_loop(complex,
            std::tuple(edge(x.u), edge(x.H), edge(wall_map->plain(x.A_t))),
            std::tuple(edge(r.block("A")).adding()),
            ideal_ohm());
}

Balance ConservativeScheme::balance_rates(const Stage &stage) const
{
  const auto loads = [this](auto &at, auto &r) { project(at, r); };
  return sum_over_ranks(wall_map->balance_rates(stage, loads, workspace()), complex.communicator());
}
} // namespace helicity_mhd
