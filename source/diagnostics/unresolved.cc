// The share of the fields' variation that lies at the grid scale.
//
// Two curls and the kappa of kernels/grid_scale.h leave little of a resolved field, and all of the
// mesh's shortest wave, whose squared wave number is lambda = 2 p (p + 1) (2 p + 1) / h^2:
//
//   grid(u) = |kappa curl curl u|^2 / lambda^2          grid(B) = |kappa curl B|^2 / lambda
//
// The last curl is a weak one, so it sees the jumps between cells. It takes lumped masses.
//
// On a flat cell, each mode takes the lambda of the side along which it ripples. Its curl may come
// from a smooth but steep slope across the thin side, so it counts for no more than kappa leaves of
// u itself, or of A times lambda.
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
  {
    const double p = complex.degree;
    inverse_lambdas.fill(std::vector<double>(kernels::padded(complex.geometry.n_cells)));
    double flatness = 0;
    for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
    {
      const Point k = complex.geometry.squared_wave_numbers(cell);
      for (unsigned int d = 0; d < 3; ++d)
        inverse_lambdas[d][cell] = 1 / (2 * p * (p + 1) * (2 * p + 1) * k[d]);
      flatness = std::max(flatness, std::max({k[0], k[1], k[2]}) / std::min({k[0], k[1], k[2]}));
    }
    has_flat_cells = dealii::Utilities::MPI::max(flatness, complex.communicator()) > 1 + 1e-9;
    for (unsigned int d = 0; d < 3; ++d)
    {
      Point direction{};
      direction[d] = 1;
      means[d] = constant_load(complex, Form::edge, direction);
      if (!scheme.walls.moving.empty())
        face_means[d] = constant_load(complex, Form::face, direction);
    }
  }

  void operator()(const BlockVector &state, double, const Invariants &now, Columns &columns) const
  {
    const bool has_edge_flow = state.n_blocks() == 2 && !scheme.is_flow_given();
    const double c = scheme.coupling, whole_u = 2 * now.kinetic_energy,
                 whole_B = 2 * now.magnetic_energy / c;
    const Part u = has_edge_flow ? of_field(velocity_of(state), whole_u)
                                 : Part{0, scheme.is_flow_given() ? 0 : whole_u};
    Part B = scheme.guarantees().div_b ? of_potential(magnetic_part_of(state))
                                       : of_field(magnetic_part_of(state), whole_B);
    B.variation += variation_of_dragged_field();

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
    const auto [grid, x, y, z] = sum_over_ranks(std::array{at_grid_scale(load, v, true),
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
      sum_over_ranks(std::array{at_grid_scale(load, A, false), variation}, complex.communicator());
    return {grid, std::abs(sum)};
  }

  /// A potential field does count if a wall drags it along, since the error of that goes into A.
  double variation_of_dragged_field() const
  {
    if (scheme.footpoints() == nullptr)
      return 0;
    const Vector &B = scheme.harmonic.field;
    Vector load = zero_like(B);
    operators::face_mass(complex, load, B);
    double variation = dot(load, B);
    for (const Vector &mean : face_means)
      variation -= std::pow(dot(mean, B), 2) / complex.geometry.total_volume();
    // Less than this is the round-off of a uniform field.
    return variation > 1e-13 * dot(load, B) ? variation : 0;
  }

  /// This rank's share, for the @p load of the last curl of @p field. It overwrites the load.
  double at_grid_scale(Vector &load, const Vector &field, const bool of_two_curls) const
  {
    load.scale(weights);
    // The shortest wave's mass is this much of what the diagonal gives it.
    load *= 4. * complex.degree / (2 * complex.degree + 1);
    std::size_t first = 0;
    V sum{};
    const Vector none;
    cell_loop(complex,
              std::tuple(edge(load), edge(has_flat_cells ? field : none)),
              std::tuple(),
              [&](const auto &cell, const auto &curl, const auto &field) {
                const auto rippled = [&](const auto &v, const auto &weight) {
                  const auto weighted = grid_scale_mass(cell, v, weight);
                  V product{};
                  for (int i = 0; i < weighted.size; ++i)
                    product += v.values[i] * weighted.values[i];
                  return product;
                };
                const auto least = [](const V &a, const V &b) { return a < b ? a : b; };
                std::array<V, 3> w, of_field;
                for (unsigned int d = 0; d < 3; ++d)
                {
                  w[d] = kernels::load<V>(&inverse_lambdas[d][first]);
                  // A potential is weighed as its curl. Spare lanes have no lambda.
                  of_field[d] = of_two_curls ? V{} + 1 : w[d] > 0 ? 1 / w[d] : w[d];
                  w[d] *= of_two_curls ? w[d] : V{} + 1;
                }
                V share = rippled(curl, least(w[0], least(w[1], w[2])));
                if (has_flat_cells)
                {
                  const V by_side = least(rippled(curl, w), rippled(field, of_field));
                  share = share < by_side ? by_side : share;
                }
                sum += share;
                first += kernels::width_of<V>;
              });
    return kernels::sum_of_lanes(sum);
  }

  Scheme &scheme;
  const DeRhamComplex &complex;
  /// Along a wall, a weak curl is the wall's own current.
  const Vector weights;
  std::array<std::vector<double>, 3> inverse_lambdas;
  bool has_flat_cells;
  std::array<Vector, 3> means, face_means;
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
