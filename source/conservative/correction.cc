// After a roughly solved step, u moves along u and H, and A along H and A, until the invariants are
// what the balance laws predict. These directions are close to the invariants' gradients, so the
// correction is no larger than the error that it makes up for, except near a Beltrami state, where
// the gradients are parallel. The energy's true gradient, j, would feed the stiffest modes.
#include <helicity_mhd/conservative/conservative.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/schemes/further_laws.h>
#include <helicity_mhd/solvers/small_matrix.h>

#include <numeric>

namespace helicity_mhd
{
namespace
{
/// A smaller relative defect is round-off, and must not be turned into a change of a weak wave.
constexpr double round_off = 2e-15;
/// So much may be left to the next step.
constexpr double leftover = 1e-13;
/// Each pass squares what is left.
constexpr unsigned int most_passes = 3;
/// The largest squared wave number of a mesh is at most so many times its squared grid number.
constexpr double highest_wave = 30;

/// For the magnetic helicity, the energy and the cross helicity: its value, and its derivatives
/// along the directions.
constexpr std::size_t n_directions = 4;
struct Linearization
{
  double squared_B;
  std::array<double, 3> values, scales;
  std::array<std::array<double, n_directions>, 3> slopes;
};

Linearization linearize(const Scheme &scheme,
                        const BlockVector &state,
                        const Vector &H,
                        const Vector &H0,
                        const Vector &A0)
{
  std::array<long double, 12> sums{};
  cell_loop(
    scheme.complex,
    std::tuple(edge(state.block("u")),
               edge(state.block("A")),
               face(scheme.harmonic.field),
               edge(H),
               edge(H0),
               edge(A0)),
    std::tuple(),
    [&](const auto &cell,
        const auto &u,
        const auto &A,
        const auto &B_harmonic,
        const auto &H,
        const auto &H0,
        const auto &A0) {
      const auto B = B_harmonic + curl(A), B_load = cell.mass(B);
      const auto u_load = cell.mass(u), b = pairing(B), partner = pairing(B + B_harmonic);
      const auto with_A = pairing_transpose(A), with_u = pairing_transpose(u);
      long double *sum = sums.data();
      for (const double value :
           {dot(A, partner), dot(u, u_load), dot(B, B_load), dot(u, b), dot(H, u_load), dot(H, b)})
        *sum++ += value;
      for (const auto *direction : {&H0, &A0})
      {
        const auto change = curl(*direction);
        *sum++ += dot(*direction, partner) + dot(change, with_A);
        *sum++ += dot(change, B_load);
        *sum++ += dot(change, with_u);
      }
    });
  std::array<double, 12> shares;
  std::copy_n(sums.begin(), shares.size(), shares.begin());
  const auto [A_B, u_u, B_B, u_B, H_u, H_B, Hm_by_H, B_by_H, Hc_by_H, Hm_by_A, B_by_A, Hc_by_A] =
    sum_over_ranks(shares, scheme.complex.communicator());

  const Vacuum &vacuum = *scheme.vacuum();
  const Vacuum::Moments outer = vacuum.moments(state.block("A"), scheme.harmonic.field);
  const auto outside = [&](const Vector &change) {
    return vacuum.product(outer, vacuum.moments(change, {}));
  };
  const double c = scheme.coupling, energy = (u_u + c * (B_B + vacuum.product(outer, outer))) / 2;
  return {B_B,
          {{A_B, energy, u_B}},
          {{weighted_norm(state.block("A"), scheme.solvers.mass_inverse.diagonal) * std::sqrt(B_B),
            energy,
            std::sqrt(2 * energy * B_B)}},
          {{{{0, 0, Hm_by_H, Hm_by_A}},
            {{u_u, H_u, c * (B_by_H + outside(H0)), c * (B_by_A + outside(A0))}},
            {{u_B, H_B, Hc_by_H, Hc_by_A}}}}};
}

/// The smallest y with rows y = @p defects, as far as the rows are independent.
std::vector<double> least_solution(const std::vector<std::vector<double>> &rows,
                                   const std::vector<double> &defects)
{
  std::vector<double> gram, y(n_directions);
  for (const auto &a : rows)
    for (const auto &b : rows)
      gram.push_back(std::inner_product(a.begin(), a.end(), b.begin(), 0.));
  const std::vector<double> multipliers = solve_gram(gram, defects);
  for (std::size_t k = 0; k < rows.size(); ++k)
    for (std::size_t i = 0; i < n_directions; ++i)
      y[i] += multipliers[k] * rows[k][i];
  return y;
}
} // namespace

Scheme::Correction ConservativeScheme::correct(BlockVector &state,
                                               const Stage &stage,
                                               Balance &target,
                                               const std::vector<double> &allowed) const
{
  Correction result{0, std::vector<double>(allowed.size())};
  for (std::size_t b = 0; b < allowed.size(); ++b)
    if (const NamedField &field = declared.state()[b]; field.has_law)
    {
      const FieldCorrection found = restore_laws(
        complex, field, state.block(b), target.norms, [&](double) { return allowed[b]; });
      result.defect = std::max(result.defect, found.defect);
      result.sizes[b] = found.size;
      if (!found.is_complete)
        return {result.defect, {}};
    }

  // The flux through a conducting wall stays.
  const Vector &H = stage.unknowns.block("H");
  Vector &u = state.block("u"), &A = state.block("A"), &H0 = workspace().block("H") = H,
         &A0 = workspace().block("j") = A;
  projection.interior.clear_walls(H0);
  projection.interior.clear_walls(A0);
  const std::array<const Vector *, n_directions> directions{{&u, &H, &H0, &A0}};
  std::array<double, n_directions> lengths, units;
  std::transform(directions.begin(), directions.end(), lengths.begin(), [this](const Vector *v) {
    return squared_norm(*v);
  });
  lengths = sum_over_ranks(lengths, complex.communicator());
  for (std::size_t i = 0; i < n_directions; ++i)
  {
    lengths[i] = std::sqrt(lengths[i]);
    units[i] = lengths[i] > 0 ? allowed[i / 2] / lengths[i] : 0;
  }

  // What holds a given flow makes its own cross helicity.
  const std::size_t n_laws = is_flow_given() ? 2 : 3;
  const std::array wanted{target.magnetic_helicity, target.energy, target.cross_helicity};
  for (unsigned int pass = 0; pass < most_passes; ++pass)
  {
    const auto [squared_B, values, scales, slopes] = linearize(*this, state, H, H0, A0);
    std::vector<double> defects(n_laws);
    std::vector<std::vector<double>> rows(n_laws, std::vector<double>(n_directions));
    for (std::size_t k = 0; k < n_laws; ++k)
      if (scales[k] != 0)
      {
        const double defect = (wanted[k] - values[k]) / scales[k];
        defects[k] = std::abs(defect) <= round_off ? 0 : defect;
        result.defect = std::max(result.defect, std::abs(defect));
        for (std::size_t i = 0; i < n_directions; ++i)
          rows[k][i] = slopes[k][i] * units[i] / scales[k];
      }

    const std::vector<double> y = least_solution(rows, defects);
    std::array<double, 2> sizes{};
    for (std::size_t i = 0; i < n_directions; ++i)
    {
      const double factor = y[i] * units[i];
      if (factor != 0)
        combine(i < 2 ? u : A, factor, *directions[i]);
      sizes[i / 2] = std::hypot(sizes[i / 2], factor * lengths[i]);
      target.cross_helicity += is_flow_given() ? factor * slopes[2][i] : 0;
    }
    result.sizes[0] += sizes[0];
    result.sizes[1] += sizes[1];
    if (!std::equal(result.sizes.begin(), result.sizes.end(), allowed.begin(), std::less_equal()))
      break;

    // What the linear equations have left, and a bound on the quadratic parts.
    double left =
      relative(sizes[0] * sizes[0], scales[1]) +
      relative(highest_wave * complex.geometry.squared_grid_number() * sizes[1] * sizes[1],
               squared_B);
    left *= left;
    for (std::size_t k = 0; k < n_laws; ++k)
      left += std::abs(defects[k] - std::inner_product(y.begin(), y.end(), rows[k].begin(), 0.));
    if (left <= leftover)
      return result;
  }
  return {result.defect, {}};
}
} // namespace helicity_mhd
