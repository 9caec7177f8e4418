// The scheme of Section 3.1 of the paper, for comparison. u and P are a Taylor-Hood pair, B is
// B_harmonic + curl A at degree 1, and for all v, Q, k and F:
//
//   (du/dt, v) + (grad u, grad v) / Re - (P, div v) = (u x curl u + c j x B + f, v)
//   (div u, Q) = 0        (j, k) = (B, curl k)        (dA/dt, F) = (u x B - j / Rm, F)
//
// It keeps the energy and div B = 0. As B stands where Algorithm 1 has its projection H, the
// magnetic helicity gains 2 (u x B, H - B).
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/comparison/taylor_hood.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/schemes/edge_flow.h>
#include <helicity_mhd/solvers/multigrid.h>

namespace helicity_mhd
{
namespace
{
constexpr char pollution_column[] = "helicity_pollution";

class StokesPairScheme : public Scheme
{
public:
  StokesPairScheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers);

  BlockVector initial_state(const InitialData &data) override;
  void prepare(Stage &stage, const BlockVector &state, double time) override;
  double relative_change(Stage &stage) const override;
  Balance balance_rates(const Stage &stage) const override;
  Invariants invariants(const BlockVector &state) override;

  Guarantees guarantees() const override { return {true, false, true}; }
  std::vector<std::string> budget_columns() const override { return {pollution_column}; }

  std::uint64_t n_unknowns() const override
  {
    return 3 * fluid.velocity.numbering.n_global_unknowns +
           fluid.pressure.numbering.n_global_unknowns + complex.faces.numbering.n_global_unknowns +
           2 * complex.edges.numbering.n_global_unknowns;
  }

  InitialData sample_initial_data() const override
  {
    return {{complex, Form::edge, problem.initial_velocity},
            {complex, Form::face, problem.initial_magnetic_field},
            "u = 0"};
  }

  double crossing_rate(const BlockVector &state) const override
  {
    // The velocity's nodes are half a cell apart.
    const double spacing = std::min({fluid.sides[0], fluid.sides[1], fluid.sides[2]}) / 2;
    const auto largest = [&](const unsigned int c) { return state.block(c).linfty_norm(); };
    return std::hypot(largest(0), largest(1), largest(2)) / spacing +
           largest_crossing_rate(
             complex, complex.edges.make_vector(), magnetic_field_of(state), Form::face, coupling);
  }

  Fields fields(const BlockVector &state, const bool with_potential) override
  {
    Fields result;
    result.velocity = fluid.field(state);
    result.magnetic_field = {complex.faces, magnetic_field_of(state)};
    if (with_potential)
      result.vector_potential = coulomb_gauge(state.block("A"));
    return result;
  }

  void add_derived_fields(const Stage &stage, Fields &result) override
  {
    result.electric_field = electric_field(stage.unknowns.block("A"));
    result.vorticity = {complex.edges, solvers.project(load_of(stage.values, Form::edge))};
    result.current = {complex.edges, stage.unknowns.block("j")};
    result.total_pressure = {fluid.pressure, stage.unknowns.block("P")};
  }

  void regauge(BlockVector &state) override
  {
    solvers.remove_gradient(state.block("A"), gauge::rough);
  }

private:
  void find_rates(const Stage &stage, BlockVector &r) const;
  void add_rates(Stage &stage, const BlockVector &r, double reduction);
  void integrate_sources(Stage &stage) const;

  /// The loads of u x curl u + c j x B on the velocity, and of u x B on the edges.
  std::pair<BlockVector, Vector> nonlinear_terms(const Stage &stage, const Vector &B) const;
  /// That of curl u on the edges, or of u on the faces.
  Vector load_of(const BlockVector &u, Form form) const;

  Vector magnetic_field_of(const BlockVector &state) const
  {
    return magnetic_field(complex, harmonic, state.block("A"));
  }

  /// The load of curl B on the edges, and the squared L2 norm of B.
  std::pair<Vector, double> curl_and_norm(const Vector &B) const
  {
    Vector load = zero_like(B), result = complex.edges.make_vector();
    operators::face_mass(complex, load, B);
    operators::curl_transpose(complex, result, load);
    return {result, dot(B, load)};
  }

  TaylorHood fluid;
  /// Of the stage at hand.
  Vector curl_B;
  double squared_B = 0;
  const std::size_t n_cells = complex.geometry.n_cells;
  /// Enough for products of three fields of degree 2.
  mutable PointEvaluator points{complex.geometry, kernels::gauss(4)};
};

StokesPairScheme::StokesPairScheme(const Parameters &parameters,
                                   const Case &problem,
                                   LinearSolvers &solvers)
  : Scheme(parameters, problem, solvers)
  , fluid(complex.mesh, parameters.mesh)
{
  const Operator kinetic_energy = [this](Vector &load,
                                         const Vector &v) { load = fluid.apply(1, 0, v); },
                 magnetic_energy = make_matrix(complex, Form::edge, 0, coupling);
  for (const char *name : {"u", "v", "w"})
    declared.add({name, &fluid.velocity, NamedField::Role::flow, kinetic_energy});
  declared.add({"A", &complex.edges, NamedField::Role::magnetic, magnetic_energy});
  declared.add({"P", &fluid.pressure});
  declared.add(projected_field("j", solvers));

  const auto ampere = [this](const Stage &stage, BlockVector &r) {
    std::tie(curl_B, squared_B) = curl_and_norm(magnetic_field_of(stage.values));
    operators::add_mass(complex, -1, r.block("j") = curl_B, stage.unknowns.block("j"));
  };
  const auto add_current = [this](Stage &stage, const BlockVector &r, const double reduction) {
    add_mass_inverse(this->solvers, {"j"}, stage, r, reduction);
  };
  equations = {{ampere, add_current},
               {[this](auto &stage, auto &r) { find_rates(stage, r); },
                [this](auto &&...arguments) { add_rates(arguments...); }}};
}

BlockVector StokesPairScheme::initial_state(const InitialData &data)
{
  BlockVector state = declared.make_state();
  harmonic =
    projection.project(complex.faces.assemble(data.magnetic_field.loads), state.block("A"));
  solvers.release_curl_curl();

  // The data were sampled at these very points, so this cannot throw.
  VelocityValues loads = fluid.zero_values();
  std::vector<Point> values(points.n_points);
  for (std::size_t cell = 0; cell < n_cells && problem.initial_velocity; ++cell)
  {
    points.reinit(cell);
    for (unsigned int q = 0; q < points.n_points; ++q)
      values[q] = problem.initial_velocity(points.position(q), 0);
    fluid.integrate(points, values, loads);
  }
  const BlockVector u = fluid.solve(0, fluid.assemble(loads), LinearSolvers::divergence_round_off);
  for (unsigned int c = 0; c < 3; ++c)
    state.block(c) = u.block(c);
  return state;
}

void StokesPairScheme::prepare(Stage &stage, const BlockVector &state, double)
{
  // The constraint is put on u at the end of the step, so that its solver errors do not add up.
  stage.constraint = fluid.divergence(state);
  stage.constraint *= 1 / stage.step_size;
  if (!problem.sources)
    return;
  if (stage.force.size() == 0 || problem.sources_depend_on_time)
    integrate_sources(stage);
  stage.squared_impulse =
    stage.step_size * stage.step_size * fluid.squared_load_norm(stage.force_components);
}

void StokesPairScheme::integrate_sources(Stage &stage) const
{
  VelocityValues on_velocity = fluid.zero_values();
  CellValues on_faces(n_cells * complex.faces.basis.size),
    electric(n_cells * complex.edges.basis.size);
  std::vector<Point> f(points.n_points), s(points.n_points);
  on_all_ranks(complex.communicator(), [&] {
    for (std::size_t cell = 0; cell < n_cells; ++cell)
    {
      points.reinit(cell);
      for (unsigned int q = 0; q < points.n_points; ++q)
      {
        const Case::Sources sources = problem.sources(points.position(q), stage.time);
        f[q] = sources.force;
        s[q] = sources.electric;
      }
      fluid.integrate(points, f, on_velocity);
      points.integrate(complex.faces.basis, f, on_faces);
      points.integrate(complex.edges.basis, s, electric);
    }
  });
  stage.force_components = fluid.assemble(on_velocity);
  // For (f, B) in the law of the cross helicity.
  stage.force = complex.faces.assemble(on_faces);
  if (problem.has_electric_source)
    stage.electric_source = complex.edges.assemble(electric);
}

std::pair<BlockVector, Vector> StokesPairScheme::nonlinear_terms(const Stage &stage,
                                                                 const Vector &B) const
{
  const Field velocity = fluid.field(stage.values), field(complex.faces, B),
              current(complex.edges, stage.unknowns.block("j"));
  VelocityValues momentum = fluid.zero_values();
  CellValues ohm(n_cells * complex.edges.basis.size);
  std::vector<Point> forces(points.n_points), electromotive(points.n_points);
  for (std::size_t cell = 0; cell < n_cells; ++cell)
  {
    points.reinit(cell);
    const std::vector<Point> omega = velocity.curl(points), &u = velocity.values(points),
                             &B_q = field.values(points), &j = current.values(points);
    for (unsigned int q = 0; q < points.n_points; ++q)
    {
      forces[q] = cross(u[q], omega[q]) + coupling * cross(j[q], B_q[q]);
      electromotive[q] = cross(u[q], B_q[q]);
    }
    fluid.integrate(points, forces, momentum);
    points.integrate(complex.edges.basis, electromotive, ohm);
  }
  return {fluid.assemble(momentum), complex.edges.assemble(ohm)};
}

Vector StokesPairScheme::load_of(const BlockVector &u, const Form form) const
{
  const Field velocity = fluid.field(u);
  const Space &space = complex.space(form);
  CellValues loads(n_cells * space.basis.size);
  for (std::size_t cell = 0; cell < n_cells; ++cell)
  {
    points.reinit(cell);
    points.integrate(
      space.basis, form == Form::edge ? velocity.curl(points) : velocity.values(points), loads);
  }
  return space.assemble(loads);
}

void StokesPairScheme::find_rates(const Stage &stage, BlockVector &r) const
{
  auto [momentum, ohm] = nonlinear_terms(stage, magnetic_field_of(stage.values));
  BlockVector inertia = zero_like(momentum);
  fluid.vmult(0, inertia, stage.unknowns, stage.pressure());
  momentum -= inertia;
  if (stage.force.size() > 0)
    momentum += stage.force_components;
  for (unsigned int c = 0; c < 3; ++c)
    combine(r.block(c) = momentum.block(c), -1, fluid.apply(0, viscosity, stage.values.block(c)));
  combine(r.block("P") = momentum.block(3), 1, stage.constraint);

  // Ohm's law takes j from its definition, which lets resistivity be implicit.
  operators::add_mass(complex, -1, r.block("A") = ohm, stage.unknowns.block("A"));
  combine(r.block("A"), -resistivity, curl_B);
  combine(r.block("A"), -1, stage.electric_source);
}

void StokesPairScheme::add_rates(Stage &stage, const BlockVector &r, const double reduction)
{
  BlockVector &x = stage.unknowns;
  const BlockVector momentum({r.block(0), r.block(1), r.block(2), r.block("P")}),
    correction = fluid.solve(stage.implicit_step * viscosity, momentum, reduction);
  for (unsigned int c = 0; c < 3; ++c)
    combine(x.block(c), 1, correction.block(c));
  combine(x.block("P"), 1, correction.block(3));
  fluid.remove_mean(x.block("P"));
  stage.squared_corrections["u"] =
    fluid.squared_norm(1, 0, correction) / n_ranks_in(complex.communicator());

  std::vector<EdgeSystem> induction{
    {x.block("A"), r.block("A"), stage.implicit_step * resistivity}};
  solvers.improve(induction, reduction);
  stage.squared_corrections["A"] = induction[0].squared_correction;
}

double StokesPairScheme::relative_change(Stage &stage) const
{
  const Vector &A = stage.values.block("A");
  const auto [du, dA, squared_j, squared_A] =
    sum_over_ranks(std::array{stage.squared_corrections["u"],
                              stage.squared_corrections["A"],
                              local_dot(curl_B, stage.unknowns.block("j")),
                              local_dot(A, solvers.mass_inverse.diagonal, A)},
                   complex.communicator());
  const auto [field, squared_wave_number] =
    MagneticScale(complex.geometry, squared_B, squared_j, squared_A);
  const double dt = stage.step_size,
               flow = fluid.squared_norm(1, 0, stage.values) + stage.squared_impulse;
  return stage.for_flow.measure(dt * dt * du, flow + coupling * field) +
         stage.for_field.measure(dt * dt * squared_wave_number * dA, field);
}

Balance StokesPairScheme::balance_rates(const Stage &stage) const
{
  // The continuous laws; the defects then show what the scheme adds to them.
  const Vector B = magnetic_field_of(stage.values);
  Vector B_load = complex.edges.make_vector();
  operators::pairing(complex, B_load, B);
  const Vector H = solvers.project(B_load);

  Balance rate;
  // (u x B, B) vanishes at every point.
  rate.columns[pollution_column] = 2 * dot(nonlinear_terms(stage, B).second, H);

  if (const Vector &s = stage.electric_source; viscosity > 0 || resistivity > 0 || s.size() > 0)
  {
    const Vector curl_B = curl_and_norm(B).first, j = solvers.project(curl_B),
                 omega = solvers.project(load_of(stage.values, Form::edge));
    rate.add(-viscosity, {fluid.squared_norm(0, 1, stage.values), 0, dot(curl_B, omega)});
    rate.add(-resistivity, {coupling * dot(curl_B, j), 2 * dot(curl_B, H), dot(curl_B, omega)});
    if (s.size() > 0)
      rate.add(-1, {coupling * dot(s, j), 2 * dot(s, H), dot(s, omega)});
  }
  if (stage.force.size() > 0)
  {
    for (unsigned int c = 0; c < 3; ++c)
      rate.energy += dot(stage.force_components.block(c), stage.values.block(c));
    rate.cross_helicity += dot(stage.force, B);
  }
  return rate;
}

Invariants StokesPairScheme::invariants(const BlockVector &state)
{
  const Vector B = magnetic_field_of(state);
  Vector partner = B, partner_load = complex.edges.make_vector();
  combine(partner, 1, harmonic.field);
  operators::pairing(complex, partner_load, partner);

  return {fluid.squared_norm(1, 0, state) / 2,
          coupling * curl_and_norm(B).second / 2,
          dot(state.block("A"), partner_load),
          dot(load_of(state, Form::face), B),
          operators::divergence_norm(complex, B),
          fluid.divergence_norm(state),
          potential_norm(state.block("A"))};
}

struct StokesPairPlugin : SchemePlugin
{
  std::unique_ptr<Scheme>
  make(const Parameters &parameters, const Case &problem, LinearSolvers &solvers) const override
  {
    return std::make_unique<StokesPairScheme>(parameters, problem, solvers);
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    if (parameters.discretization.scheme != name)
      return;
    SchemePlugin::find_conflicts(parameters, conflicts);
    conflicts.add_if(parameters.discretization.degree != 1,
                     {chosen_by(), "Discretization/Degree"},
                     "this scheme exists only at degree 1");

    const Parameters::Mesh &mesh = parameters.mesh;
    unsigned int n_thin_directions = 0;
    for (unsigned int d = 0; d < 3; ++d)
      if (mesh.cells[d] == 1 && mesh.refinements == 0 && !mesh.periodic[d])
        ++n_thin_directions;
    conflicts.add_if(
      n_thin_directions > 1,
      {chosen_by(), "Mesh/Cells"},
      "this scheme's pressure is not unique with one cell between two pairs of walls");
    conflicts.add_if(parameters.verification.study == Parameters::Verification::Study::minres,
                     {"Verification/Study", chosen_by()},
                     "this study counts the iterations of a solver that this scheme does not use");
  }
};

const Registration<StokesPairPlugin> registration("stokes pair");
} // namespace
} // namespace helicity_mhd
