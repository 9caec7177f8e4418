#include <helicity_mhd/adaptivity/restore_invariants.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/schemes/further_laws.h>
#include <helicity_mhd/schemes/invariants.h>
#include <helicity_mhd/solvers/small_matrix.h>
#include <helicity_mhd/walls/vacuum.h>

#include <numeric>

namespace helicity_mhd
{
namespace
{
/// The factors of (u, u, H) in the new u, and of (A, A, H) in the new A. Entries 0 and 3 stay 1.
using Factors = std::array<double, 6>;
constexpr Factors unchanged{{1, 0, 0, 1, 0, 0}};
constexpr std::array<std::size_t, 4> free_factors{{1, 2, 4, 5}};

/// Squared mismatches at which Newton's method ends: at once, and after its quadratic phase.
constexpr double met = 1e-30, stalled = 1e-27;
constexpr unsigned int quadratic_iterations = 5, most_iterations = 30;
/// The round-off of a form, of a field that is a difference, and of the energy of such a field.
constexpr double of_form = 1e-16, of_difference = 1e-14, of_energy = 1e-26;

/// The transfer's own error is about the root of the mismatch. A correction beyond so many times
/// that would do more harm than the mismatch does.
constexpr double margin = 3;

struct QuadraticForm
{
  std::array<Factors, 6> matrix{};
  /// What counts as large for this invariant.
  double scale = 0;
  double target = 0;

  double value(const Factors &x) const
  {
    double sum = 0;
    for (std::size_t i = 0; i < 6; ++i)
      sum += x[i] * std::inner_product(x.begin(), x.end(), matrix[i].begin(), 0.);
    return sum;
  }

  double mismatch(const Factors &x) const { return scale > 0 ? (target - value(x)) / scale : 0; }

  std::vector<double> gradient(const Factors &x) const
  {
    std::vector<double> result;
    for (const std::size_t i : free_factors)
    {
      double sum = 0;
      for (std::size_t j = 0; j < 6; ++j)
        sum += (matrix[i][j] + matrix[j][i]) * x[j];
      result.push_back(scale > 0 ? sum / scale : 0);
    }
    return result;
  }
};

double product(const std::vector<double> &a, const std::vector<double> &b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
}

/// Newton's method with the smallest steps in the norm with the matrix @p metric. It succeeds if
/// it meets the first @p n forms by a correction of at most @p largest.
bool meet(const std::array<QuadraticForm, 3> &forms,
          const std::size_t n,
          const std::vector<double> &metric,
          const double largest,
          Factors &x,
          double &size)
{
  x = unchanged;
  for (unsigned int iteration = 0; iteration < most_iterations; ++iteration)
  {
    std::vector<double> mismatch(n), gram(n * n);
    std::vector<std::vector<double>> gradients, directions;
    for (std::size_t k = 0; k < n; ++k)
    {
      mismatch[k] = forms[k].mismatch(x);
      gradients.push_back(forms[k].gradient(x));
      directions.push_back(solve_gram(metric, gradients[k]));
      // An invariant that no direction moves must not turn round-off into a correction.
      if (product(gradients[k], directions[k]) < of_form)
        directions[k] = gradients[k] = std::vector<double>(free_factors.size());
    }
    if (product(mismatch, mismatch) < (iteration > quadratic_iterations ? stalled : met))
      break;
    if (iteration + 1 == most_iterations)
      return false;

    for (std::size_t k = 0; k < n * n; ++k)
      gram[k] = product(gradients[k / n], directions[k % n]);
    const std::vector<double> multipliers = solve_gram(gram, mismatch);
    for (std::size_t k = 0; k < n; ++k)
      for (std::size_t i = 0; i < free_factors.size(); ++i)
        x[free_factors[i]] += multipliers[k] * directions[k][i];
  }

  double squared = 0;
  for (std::size_t k = 0; k < metric.size(); ++k)
    squared += x[free_factors[k / 4]] * metric[k] * x[free_factors[k % 4]];
  size = std::sqrt(std::max(0., squared));
  return size <= largest;
}

/// The invariant_forms(), with the field behind vacuum walls.
InvariantForms whole_forms(const Scheme &scheme, const FlowAndField &x, const FlowAndField &y)
{
  InvariantForms forms = invariant_forms(scheme.complex, x, y);
  const Vacuum &vacuum = *scheme.vacuum();
  forms.field +=
    vacuum.product(vacuum.moments(x.A, x.B_harmonic), vacuum.moments(y.A, y.B_harmonic));
  return forms;
}

/// The invariants as forms in the factors of the first @p n of the given vectors, without the
/// harmonic field's own energy. Products with that field are linear, so they go with entry 3.
class Forms
{
public:
  Forms(const Scheme &scheme,
        const std::array<Vector, 3> &u,
        const std::array<Vector, 3> &A,
        const std::size_t n)
  {
    const Vector none;
    for (std::size_t i = 0; i < n; ++i)
    {
      // Copies, since a loop cannot name a vector twice.
      const std::array<Vector, 2> left{{u[i], A[i]}};
      const FlowAndField x{left[0], left[1], none};
      for (std::size_t j = 0; j < n; ++j)
        add(whole_forms(scheme, x, {u[j], A[j], none}), i, j, scheme.coupling);
      if (scheme.harmonic.field.size() > 0)
        add(whole_forms(scheme, x, {none, none, scheme.harmonic.field}), i, 0, 2 * scheme.coupling);
    }
  }

  std::array<QuadraticForm, 3> all;
  QuadraticForm &magnetic = all[0], &cross = all[1], &energy = all[2];

private:
  void
  add(const InvariantForms &forms, const std::size_t i, const std::size_t j, const double coupling)
  {
    energy.matrix[i][j] += forms.flow / 2;
    energy.matrix[3 + i][3 + j] += coupling * forms.field / 2;
    magnetic.matrix[3 + i][3 + j] += forms.magnetic_helicity;
    cross.matrix[i][3 + j] += forms.cross_helicity;
  }
};

double energy_of(const Scheme &scheme, const Vector &A, const Vector &B_harmonic)
{
  return scheme.coupling *
         whole_forms(scheme, {{}, A, B_harmonic}, {{}, Vector(A), Vector(B_harmonic)}).field / 2;
}
} // namespace

RestorationTarget::RestorationTarget(const Scheme &scheme, const BlockVector &state)
  : harmonic_energy(energy_of(scheme, {}, scheme.harmonic.field))
{
  const Forms forms(scheme, {{velocity_of(state)}}, {{magnetic_part_of(state)}}, 1);
  of_the_rest = {
    forms.energy.value(unchanged), forms.magnetic.value(unchanged), forms.cross.value(unchanged)};
}

Restoration restore_invariants(Scheme &scheme, BlockVector &state, const RestorationTarget &target)
{
  const DeRhamComplex &complex = scheme.complex;
  const double length = complex.geometry.extent();
  Vector &flow = velocity_of(state), &potential = magnetic_part_of(state);

  Vector load = complex.edges.make_vector();
  operators::pairing(complex, load, magnetic_field(complex, scheme.harmonic, potential));
  const Vector H = scheme.solvers.project(load);
  std::array<Vector, 3> u{{flow, flow, H}}, A{{potential, potential, H}};
  if (!scheme.walls.closed.empty())
  {
    // Neither correction may cross a wall or change the flux through it.
    Subspace &interior = scheme.projection.interior;
    scheme.solvers.remove_gradient(u[2]);
    interior.add(A[2] = 0, 1, interior.solvers.project(interior.part(load)));
    scheme.projection.remove_gradient(A[2], gauge::for_helicity);
  }
  const double magnetic_energy = energy_of(scheme, potential, scheme.harmonic.field);
  for (const std::size_t i : {1, 2})
  {
    // A constant in A would change the helicity and not the field. The second pass removes the
    // round-off of a strong guide field.
    for (unsigned int pass = 0; pass < 2; ++pass)
      scheme.projection.set_circulations(A[i]);
    if (energy_of(scheme, A[i], {}) * (i == 2 ? length * length : 1) <= of_energy * magnetic_energy)
      A[i] = 0;
  }

  Forms of_factors(scheme, u, A, 3);
  auto &forms = of_factors.all;
  auto &[magnetic, cross, energy] = forms;

  // Round-off in the forms goes with the product of the whole fields and what is corrected.
  const double kinetic_energy = energy.matrix[1][1], rest = kinetic_energy + energy.matrix[4][4],
               whole = kinetic_energy + magnetic_energy;
  const double harmonic_energy = energy_of(scheme, {}, scheme.harmonic.field),
               harmonic_loss = target.harmonic_energy - harmonic_energy;
  const bool harmonic_changed = std::abs(harmonic_loss) > of_difference * harmonic_energy;
  const double share =
    harmonic_changed || whole == 0 ? 1 : std::clamp(std::sqrt(rest / whole), of_form, 1.);
  const double squared_B = 2 * magnetic_energy / scheme.coupling;
  energy.scale = share * whole;
  cross.scale = share * std::sqrt(2 * whole * squared_B);
  magnetic.scale =
    std::max(share * squared_B * length, std::abs(target.of_the_rest.magnetic_helicity));
  energy.target = target.of_the_rest.energy + (harmonic_changed ? harmonic_loss : 0);
  cross.target = target.of_the_rest.cross_helicity;
  magnetic.target = target.of_the_rest.magnetic_helicity;
  if (energy.scale == 0)
    return {};

  std::vector<double> metric;
  for (const std::size_t i : free_factors)
    for (const std::size_t j : free_factors)
      metric.push_back(energy.matrix[i][j] / energy.scale);

  Factors x = unchanged;
  const double largest =
    margin * std::sqrt(std::abs(energy.mismatch(x)) + std::abs(cross.mismatch(x)) +
                       std::abs(magnetic.mismatch(x)));
  Restoration result;
  result.restored_energy = meet(forms, 3, metric, largest, x, result.size);
  if (!result.restored_energy && !meet(forms, 2, metric, largest, x, result.size))
    return {0, false, false};

  for (const std::size_t i : {1, 2})
  {
    combine(flow, x[i], u[i]);
    combine(potential, x[3 + i], A[i]);
  }
  result.size *= std::sqrt(share);
  return result;
}

std::map<std::string, double> norms_for_new_volume(const Scheme &scheme,
                                                   std::map<std::string, double> norms,
                                                   const std::vector<NamedField> &before)
{
  for (std::size_t b = 0; b < before.size(); ++b)
    if (const NamedField &field = scheme.field_list().state()[b]; !field.moments.empty())
    {
      const double volume = field.moments[0].of_one, old_volume = before[b].moments[0].of_one;
      const double &integral = norms.at(field.moments[0].name), mean = integral / old_volume;
      double &norm = norms.at(field.name);
      const double variance = 2 * norm / old_volume - mean * mean;
      for (std::size_t k = 0; k < field.moments.size() && !field.keeps_its_integral; ++k)
        norms.at(field.moments[k].name) +=
          mean * (field.moments[k].of_one - before[b].moments[k].of_one);
      norm = (variance * volume + integral * integral / volume) / 2;
    }
  return norms;
}

bool restore_further_fields(const Scheme &scheme,
                            BlockVector &state,
                            const std::map<std::string, double> &target)
{
  bool is_complete = true;
  for (const NamedField &field : scheme.field_list().state())
    if (field.has_law)
      is_complete &= restore_laws(scheme.complex,
                                  field,
                                  state.block(field.name),
                                  target,
                                  [&](const double defect) {
                                    return margin * std::sqrt(2 * target.at(field.name) * defect);
                                  })
                       .is_complete;
  return is_complete;
}
} // namespace helicity_mhd
