// The share of the fields' variation that lies at the grid scale.
//
// Two curls and the kappa of kernels/grid_scale.h leave little of a resolved field, and all of the
// mesh's shortest wave, whose squared wave number is lambda = 2 p (p + 1) (2 p + 1) / h^2:
//
//   grid(u) = |kappa curl curl u|^2 / lambda^2          grid(B) = |kappa curl B|^2 / lambda
//
// The last curl is a weak one, so it sees the jumps between cells. It takes lumped masses.
#include <helicity_mhd/diagnostics/diagnostic.h>
#include <helicity_mhd/kernels/grid_scale.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/operators/wall_mask.h>

namespace helicity_mhd
{
namespace
{
using V = kernels::Simd<double>;

class Unresolved
{
public:
  explicit Unresolved(Scheme &scheme)
    : scheme(scheme)
    , complex(scheme.complex)
    , weights(zero_along(complex.mesh.shape().all_boundaries(),
                         scheme.solvers.mass_inverse.inverse_diagonal))
    , inverse_lambda(kernels::padded(complex.geometry.n_cells))
  {
    const double p = complex.degree;
    for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
    {
      const Point k = complex.geometry.squared_wave_numbers(cell);
      inverse_lambda[cell] = 1 / (2 * p * (p + 1) * (2 * p + 1) * std::max({k[0], k[1], k[2]}));
    }
    for (unsigned int d = 0; d < 3; ++d)
    {
      Point direction{};
      direction[d] = 1;
      means[d] = constant_load(complex, Form::edge, direction);
    }
  }

  void operator()(const BlockVector &state, double, const Invariants &now, Columns &columns) const
  {
    const bool has_edge_flow = state.n_blocks() == 2 && !scheme.is_flow_given();
    const double c = scheme.coupling, whole_u = 2 * now.kinetic_energy,
                 whole_B = 2 * now.magnetic_energy / c;
    const Part u = has_edge_flow ? of_field(velocity_of(state), whole_u)
                                 : Part{0, scheme.is_flow_given() ? 0 : whole_u};
    const Part B = scheme.guarantees().div_b ? of_potential(magnetic_part_of(state))
                                             : of_field(magnetic_part_of(state), whole_B);

    // A flow stirs up the field as far as its energy goes, but a seed field only by its own size.
    // The floors keep round-off from looking like a ripple.
    const double of_flow = u.variation + c * B.variation + 1e-14 * whole_u + 1e-22 * c * whole_B;
    const double of_field =
      B.variation + std::min(u.variation / c, std::abs(whole_B - B.variation)) + 1e-22 * whole_B +
      1e-24 * complex.geometry.squared_grid_number() * std::pow(now.potential_norm, 2);
    const double share =
      (of_flow > 0 ? u.grid / of_flow : 0) + (of_field > 0 ? B.grid / of_field : 0);
    columns.emplace_back("unresolved", std::min(share, 1.));
  }

private:
  /// Squared L2 norms.
  struct Part
  {
    double grid, variation;
  };

  Part of_field(const Vector &v, const double whole) const
  {
    Vector load = zero_like(v);
    operators::add_weak_curl(complex, 1, load, v);
    const auto [grid, x, y, z] = sum_over_ranks(std::array{at_grid_scale(load, true),
                                                           local_dot(means[0], v),
                                                           local_dot(means[1], v),
                                                           local_dot(means[2], v)},
                                                complex.communicator());
    return {
      grid,
      std::max(whole - (x * x + y * y + z * z) / complex.geometry.total_volume(), 1e-14 * whole)};
  }

  /// The potential field has no current, and does not count as variation.
  Part of_potential(const Vector &A) const
  {
    Vector load = zero_like(A);
    operators::add_weak_curl(complex, 1, load, A);
    const double variation = local_dot(load, A);
    const auto [grid, sum] =
      sum_over_ranks(std::array{at_grid_scale(load, false), variation}, complex.communicator());
    return {grid, std::abs(sum)};
  }

  /// This rank's share, for the @p load of the last curl, which it overwrites.
  double at_grid_scale(Vector &load, const bool of_two_curls) const
  {
    load.scale(weights);
    std::size_t first = 0;
    double sum = 0;
    cell_loop(complex, std::tuple(edge(load)), std::tuple(), [&](const auto &cell, const auto &v) {
      V weight = kernels::load<V>(&inverse_lambda[first]);
      if (of_two_curls)
        weight *= weight;
      sum += dot(v, grid_scale_mass(cell, v, weight));
      first += kernels::width_of<V>;
    });
    // The shortest wave's mass is this much of what the diagonal gives it.
    const double p = complex.degree, lumping = 4 * p / (2 * p + 1);
    return lumping * lumping * sum;
  }

  Scheme &scheme;
  const DeRhamComplex &complex;
  /// Along a wall, a weak curl is the wall's own current.
  const Vector weights;
  std::vector<double> inverse_lambda;
  std::array<Vector, 3> means;
};

struct UnresolvedPlugin : DiagnosticPlugin
{
  Diagnostic make(const Parameters &, Scheme &scheme, const GaussIntegrator &) const override
  {
    return Unresolved(scheme);
  }
};

const Registration<UnresolvedPlugin> registration("unresolved", 1000);
} // namespace
} // namespace helicity_mhd
