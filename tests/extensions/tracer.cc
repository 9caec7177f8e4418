// A passive scalar: dT/dt + u . grad T = kappa laplace T. No T diffuses through a wall.
//
// The advection is in the skew form ((u . grad T, phi) - (T u, grad phi)) / 2, which keeps the
// norm.
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/de_rham/field.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
namespace
{
constexpr char tracer[] = "tracer";

struct Choices
{
  Formula initial_value;
  double diffusivity = 0;
  /// For the test of the guard: a loss that the law does not know of.
  double leak = 0;
};

class Tracer : public Term
{
public:
  Tracer(LinearSolvers &solvers, const Choices &choices)
    : Term(solvers)
    , choices(choices)
    , space(complex.mesh, Form::node, complex.degree, complex.mesh.shape().all_boundaries())
  {
    fields.push_back({tracer, &space, NamedField::Role::further, {}, /*has_law=*/true});
  }

  void set_initial_values(BlockVector &state) const override
  {
    const auto value = [&](const Point &x, const double t) {
      return Point{{choices.initial_value.value(x, t), 0, 0}};
    };
    CellValues loads;
    on_all_ranks(complex.communicator(),
                 [&] { loads = SampledField(complex, Form::node, value).loads; });
    state.block(tracer) = solve_mass(complex, space.assemble(loads), 1e-14);
  }

  void residual(const Stage &stage, const StageFields &x, BlockVector &r) const override
  {
    const Vector &T = stage.values.block(tracer);
    const Field velocity(complex.edges, x.u), scalar(space, T);
    CellValues on_phi(space.n_cells * space.basis.size),
      on_gradient(space.n_cells * complex.edges.basis.size);
    PointEvaluator points(complex.geometry, kernels::gauss(static_cast<int>(complex.degree) + 1));
    for (std::size_t cell = 0; cell < space.n_cells; ++cell)
    {
      points.reinit(cell);
      std::vector<Point> flux = scalar.values(points), slope = scalar.gradients(points);
      const std::vector<Point> &u = velocity.values(points);
      for (unsigned int q = 0; q < points.n_points; ++q)
      {
        flux[q] = flux[q][0] / 2 * u[q] - choices.diffusivity * slope[q];
        slope[q][0] = -dot(u[q], slope[q]) / 2;
      }
      points.integrate(space.basis, slope, on_phi);
      points.integrate(complex.edges.basis, flux, on_gradient);
    }

    cell_loop(
      complex,
      std::tuple(Broken<Form::node>{on_phi},
                 Broken<Form::edge>{on_gradient},
                 node(T),
                 node(stage.unknowns.block(tracer))),
      std::tuple(node(r.block(tracer))),
      [&](const auto &cell,
          const auto &load,
          const auto &flux,
          const auto &T,
          const auto &T_t,
          auto &r) { r = load + grad_transpose(flux) - cell.mass(T_t + choices.leak * T); });
  }

  void add_loads(const Stage &, const StageFields &, const Loads &) const override {}

  Balance balance_rates(const Stage &stage, const StageFields &, Balance work) const override
  {
    Vector load = space.make_vector();
    operators::laplace(complex, load, stage.values.block(tracer));
    work.norms[tracer] = -choices.diffusivity * local_dot(load, stage.values.block(tracer));
    return work;
  }

  void add_columns(const BlockVector &, const Invariants &now, Columns &row) const override
  {
    row.emplace_back("squared_tracer", 2 * now.norms.at(tracer));
  }

private:
  const Choices &choices;
  const Space space;
};

struct TracerPlugin : TermPlugin
{
  Choices choices;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Tracer");
    table.add_formula("Initial value", choices.initial_value, 1, "In x, y and z.")
      .evaluate(FormulaUse::at_the_start);
    table.add("Diffusivity",
              choices.diffusivity,
              Interval::non_negative(),
              "It is iterated, so it limits the step.");
    table.add("Leak", choices.leak, Interval::non_negative(), "A fault.");
  }

  std::unique_ptr<Term>
  make(const Parameters &, const Case &, LinearSolvers &solvers) const override
  {
    return choices.initial_value.is_zero() ? nullptr : std::make_unique<Tracer>(solvers, choices);
  }

  bool is_uniform() const override { return true; }
  /// So that a given flow carries it too.
  bool acts_on_the_field() const override { return true; }
};

const Registration<TracerPlugin> registration(tracer);
} // namespace
} // namespace helicity_mhd
