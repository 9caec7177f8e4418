// The share of the fields' variation that lies at the grid scale.
//
// Two curls and the kappa of kernels/grid_scale.h leave little of a resolved field, and all of the
// mesh's shortest wave, whose squared wave number is lambda = 2 p (p + 1) (2 p + 1) / h^2:
//
//   grid(u) = |kappa curl curl u|^2 / lambda^2          grid(B) = |kappa curl B|^2 / lambda
//
// A scalar such as T counts like u, with the Laplacian.
//
// The last curl is a weak one, so it sees the jumps between cells. It takes lumped masses.
//
// On a flat cell, each mode takes the lambda of the side along which it ripples. Its curl may come
// from a smooth but steep slope across the thin side, so it counts for no more than kappa leaves of
// u or H themselves. H misses the shortest waves of B, which show in B - H instead.
#include <helicity_mhd/diagnostics/diagnostic.h>
#include <helicity_mhd/kernels/grid_scale.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>

namespace helicity_mhd
{
namespace
{
using V = kernels::Simd<double>;

/// Squared shares of a field that are noise: in a difference of squared norms, after the iteration,
/// and in the curl of a potential.
constexpr double of_difference = 1e-14, of_iteration = 1e-22, of_curl = 1e-24;
/// The sides of a cube differ by less.
constexpr double least_flatness = 1e-9;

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
      const double largest = std::max({k[0], k[1], k[2]});
      for (unsigned int d = 0; d < 4; ++d)
        inverse_lambdas[d][cell] = 1 / (2 * p * (p + 1) * (2 * p + 1) * (d < 3 ? k[d] : largest));
      flatness = std::max(flatness, largest / std::min({k[0], k[1], k[2]}));
    }
    has_flat_cells =
      dealii::Utilities::MPI::max(flatness, complex.communicator()) > 1 + least_flatness;
    for (unsigned int d = 0; d < 3; ++d)
    {
      Point direction{};
      direction[d] = 1;
      means[d] = constant_load(complex, Form::edge, direction);
      if (!scheme.walls.moving.empty())
        face_means[d] = constant_load(complex, Form::face, direction);
    }

    for (const NamedField &field : scheme.field_list().with(NamedField::Role::further))
      if (field.space->basis.form == Form::node)
      {
        const Vector ones = field.space->ones();
        Scalar &scalar =
          scalars[field.name] = {ones,
                                 zero_along(complex.mesh.shape().all_boundaries(),
                                            operators::reciprocal(operators::approximate_diagonal(
                                              complex.geometry, *field.space, 1, 0)))};
        operators::mass(complex, scalar.mean, ones);
        scalar.weights *= 2 * std::pow(2 * p / (2 * p + 1), 2);
      }
  }

  void operator()(const BlockVector &state, double, const Invariants &now, Columns &columns) const
  {
    const bool has_edge_flow =
      velocity_of(state).space().basis.form == Form::edge && !scheme.is_flow_given();
    const double c = scheme.coupling, whole_u = 2 * now.kinetic_energy,
                 whole_B = 2 * now.magnetic_energy / c;
    const Part u = has_edge_flow ? of_field(velocity_of(state), whole_u)
                                 : Part{0, scheme.is_flow_given() ? 0 : whole_u};
    Part B = scheme.guarantees().div_b ? of_potential(magnetic_part_of(state))
                                       : of_field(magnetic_part_of(state), whole_B);
    B.variation += variation_of_dragged_field();

    // A flow stirs up the field as far as its energy goes, but a seed field only by its own size.
    // The floors keep round-off from looking like a ripple.
    const double of_flow =
      u.variation + c * B.variation + of_difference * whole_u + of_iteration * c * whole_B;
    const double of_field =
      B.variation + std::min(u.variation / c, std::abs(whole_B - B.variation)) +
      of_iteration * whole_B +
      of_curl * complex.geometry.squared_grid_number() * std::pow(now.potential_norm, 2);
    const double share = of_scalars(state) + (of_flow > 0 ? u.grid / of_flow : 0) +
                         (of_field > 0 ? B.grid / of_field : 0);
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
    const auto [x, y, z] = sum_over_ranks(
      std::array{local_dot(means[0], v), local_dot(means[1], v), local_dot(means[2], v)},
      complex.communicator());
    return {at_grid_scale(load, 2, [&] { return rippled(v, 0, false); }),
            std::max(whole - (x * x + y * y + z * z) / complex.geometry.total_volume(),
                     of_difference * whole)};
  }

  double of_scalars(const BlockVector &state) const
  {
    double share = 0;
    for (const auto &[name, scalar] : scalars)
    {
      const Vector &T = state.block(name);
      Vector load = zero_like(T);
      operators::mass(complex, load, T);
      const auto [whole, sum] = sum_over_ranks(
        std::array{local_dot(load, T), local_dot(scalar.mean, T)}, complex.communicator());
      const double variation =
        std::max(whole - sum * sum / complex.geometry.total_volume(), of_difference * whole);
      operators::laplace(complex, load, T);
      load.scale(scalar.weights);
      share += variation > 0
                 ? with_flat_cells(load, 2, [&] { return rippled(T, 0, false); }) / variation
                 : 0;
    }
    return share;
  }

  /// The potential field has no current, and does not count as variation.
  Part of_potential(const Vector &A) const
  {
    Vector load = zero_like(A);
    operators::add_weak_curl(complex, 1, load, A);
    const double variation = std::abs(dot(load, A));
    const auto roughness = [&] {
      Vector b = zero_like(A), inertia = zero_like(A);
      operators::pairing(complex, b, magnetic_field(complex, {}, A));
      // With this factor the diagonal is the lumped mass, which leaves a constant as it is.
      Vector H = b;
      H.scale(scheme.solvers.mass_inverse.inverse_diagonal);
      H *= std::pow(2. * complex.degree / (2 * complex.degree + 1), 2);
      operators::mass(complex, inertia, H);
      // Squared as a share, since a small one is the error across the thin side.
      const double missed = variation - 2 * dot(H, b) + dot(H, inertia);
      // Lumping shrinks the modes that kappa keeps.
      return std::pow(2 + 1. / complex.degree, 2) * rippled(H, 0, false) +
             missed * missed / variation;
    };
    return {variation > 0 ? at_grid_scale(load, 1, roughness) : 0, variation};
  }

  /// A potential field does count if a wall drags it along, since the error of that goes into A.
  double variation_of_dragged_field() const
  {
    if (scheme.footpoints() == nullptr)
      return 0;
    const Vector &B = scheme.harmonic.field;
    const double whole = squared_face_norm(complex, B);
    double variation = whole;
    for (const Vector &mean : face_means)
      variation -= std::pow(dot(mean, B), 2) / complex.geometry.total_volume();
    // Less than this is the round-off of a uniform field.
    return variation > 10 * of_difference * whole ? variation : 0;
  }

  /// |kappa v|^2 over lambda to the @p power. That is the lambda of each cell's shortest side, or
  /// else that of the side along which each mode ripples.
  double rippled(const Vector &v, const unsigned int power, const bool by_side) const
  {
    std::size_t first = 0;
    double sum = 0;
    const auto next_weights = [&] {
      std::array<V, 3> w;
      for (unsigned int d = 0; d < 3; ++d)
      {
        const V inverse = kernels::load<V>(&inverse_lambdas[by_side ? d : 3][first]);
        w[d] = power == 0 ? V{} + 1 : power == 1 ? inverse : inverse * inverse;
      }
      first += kernels::width_of<V>;
      return w;
    };
    if (v.space().basis.form == Form::node)
      cell_loop(complex, std::tuple(node(v)), std::tuple(), [&](const auto &cell, const auto &q) {
        sum += grid_scale_norm(cell, q, next_weights());
      });
    else
      cell_loop(complex, std::tuple(edge(v)), std::tuple(), [&](const auto &cell, const auto &v) {
        sum += dot(v, grid_scale_mass(cell, v, next_weights()));
      });
    return dealii::Utilities::MPI::sum(sum, complex.communicator());
  }

  /// For the @p load of the last of a field's curls, which it overwrites.
  double at_grid_scale(Vector &load,
                       const unsigned int n_curls,
                       const std::function<double()> &roughness) const
  {
    // The shortest wave's mass is this much of what the diagonal gives it.
    load.scale(weights);
    load *= 4. * complex.degree / (2 * complex.degree + 1);
    return with_flat_cells(load, n_curls, roughness);
  }

  /// For a field's derivative of this @p order. Flat cells may add up to its own @p roughness.
  double with_flat_cells(const Vector &derivative,
                         const unsigned int order,
                         const std::function<double()> &roughness) const
  {
    const double least = rippled(derivative, order, false);
    return has_flat_cells ? std::max(least, std::min(rippled(derivative, order, true), roughness()))
                          : least;
  }

  Scheme &scheme;
  const DeRhamComplex &complex;
  /// Along a wall, a weak curl is the wall's own current.
  const Vector weights;
  /// For each direction, and then the least of the three.
  std::array<std::vector<double>, 4> inverse_lambdas;
  bool has_flat_cells;
  std::array<Vector, 3> means, face_means;

  /// For each further field on the nodes: the load of 1, and what turns a load into a field.
  struct Scalar
  {
    Vector mean, weights;
  };
  std::map<std::string, Scalar> scalars;
};

struct UnresolvedPlugin : DiagnosticPlugin
{
  Diagnostic make(const Parameters &, Scheme &scheme, const Integrator &) const override
  {
    return Unresolved(scheme);
  }
};

const Registration<UnresolvedPlugin> registration("unresolved", 1000);
} // namespace
} // namespace helicity_mhd
