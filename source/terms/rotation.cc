// du/dt = ... + u x 2 Omega, in a frame that turns with Omega. P takes up the centrifugal force.
//
// It does no work on the energy, and (u x 2 Omega, H) on the cross helicity.
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
namespace
{
/// The gradient of vector . x, cell by cell. Open walls keep it out of the edge space itself.
CellValues constant_field(const DeRhamComplex &complex, const Point &vector)
{
  using namespace kernels;
  const int p = static_cast<int>(complex.degree), n_nodes = component_size(Form::node, p);
  const Rule nodes = gauss_lobatto(p + 1);
  const Matrix1D same = interpolation(nodes, nodes), slope = interpolation(nodes, gauss(p), true);
  const std::size_t size = component_size(Form::edge, p);

  CellValues values(complex.geometry.n_cells * 3 * size);
  std::vector<double> potential;
  for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
  {
    potential.assign(n_nodes, 0);
    for (unsigned int d = 0; d < 3; ++d)
      for (int i = 0; i < n_nodes; ++i)
        potential[i] +=
          vector[d] * (complex.geometry.nodes(cell, d)[i] - complex.geometry.nodes(cell, d)[0]);
    for (std::size_t c = 0; c < 3; ++c)
      add_tensor_product(c == 0 ? slope : same,
                         c == 1 ? slope : same,
                         c == 2 ? slope : same,
                         potential.data(),
                         &values[(3 * cell + c) * size]);
  }
  return values;
}

class Rotation : public Term
{
public:
  Rotation(LinearSolvers &solvers, const Point &Omega)
    : Term(solvers)
    , rate(2 * std::hypot(Omega[0], Omega[1], Omega[2]))
    , twice_Omega(constant_field(complex, {{2 * Omega[0], 2 * Omega[1], 2 * Omega[2]}}))
  {}

  void add_loads(const Stage &, const StageFields &x, const Loads &loads) const override
  {
    add_force(1, loads.momentum, x.u);
  }

  bool has_ohm_load() const override { return false; }

  ImplicitPart implicit_part() const override
  {
    return {0, 0, nullptr, nullptr, {[this](auto &&...arguments) { add_force(arguments...); }}};
  }

  /// The frequency of the fastest inertial wave.
  double crossing_rate(const Vector &) const override { return rate; }

  Balance balance_rates(const Stage &, const StageFields &, const Balance work) const override
  {
    return {0, 0, work.cross_helicity};
  }

private:
  void add_force(const double factor, Vector &momentum, const Vector &flow) const
  {
    cell_loop(complex,
              std::tuple(edge(flow), Broken<Form::edge>{twice_Omega}),
              std::tuple(edge(momentum).adding()),
              [factor](const auto &, const auto &u, const auto &twice_Omega, auto &load) {
                load = integrate(cross(at_points(factor * u), at_points(twice_Omega)));
              });
  }

  const double rate;
  const CellValues twice_Omega;
};

struct RotationPlugin : TermPlugin
{
  Point Omega{};

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Physics");
    table.add("Rotation", Omega, "The angular velocity of the frame, and of the walls with it.");
  }

  std::unique_ptr<Term>
  make(const Parameters &, const Case &, LinearSolvers &solvers) const override
  {
    return Omega != Point{} ? std::make_unique<Rotation>(solvers, Omega) : nullptr;
  }

  bool is_uniform() const override { return true; }
  bool can_drive() const override { return false; }
};

const Registration<RotationPlugin> registration("rotation");
} // namespace
} // namespace helicity_mhd
