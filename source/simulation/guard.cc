#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/simulation/guard.h>
#include <helicity_mhd/solvers/fixed_point.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
/// A defect may be so many times the iteration's last change, since that underrates its error.
constexpr double safety_factor = 100;
/// Of |B| over the distance between nodes. A sound run has 1e-16 times the ratio of A's size to
/// that.
constexpr double largest_div_b = 1e-10;

/// Newton's method takes a flow for rest if it moves by far less than this share of the domain in a
/// step.
constexpr double least_shift = 1e-11;
} // namespace

void check_laws(const Scheme &scheme,
                const Scheme::Guarantees &laws,
                const Passage &passage,
                const double tolerance)
{
  const auto check =
    [&](const bool applies, const std::string &what, const double found, const double allowed) {
      if (applies && !(std::abs(found) <= allowed))
        throw DefectError(fmt::format("{}: {} is {:.2e}, but the tolerance explains only {:.2e}. "
                                      "The result would be wrong, so the run stops.",
                                      passage.name,
                                      what,
                                      found,
                                      allowed));
    };

  const Invariants &before = passage.before, &after = passage.after;
  const Geometry &geometry = scheme.complex.geometry;
  const double k = std::sqrt(geometry.squared_grid_number());
  const double A = std::max(before.potential_norm, after.potential_norm);
  // As in the iteration, B is known no better than the round-off of curl A.
  const double B =
    std::sqrt(2 * std::max(before.magnetic_energy, after.magnetic_energy) / scheme.coupling) +
    MagneticScale::share_of_potential * k * A;
  const double of_rest =
    scheme.is_quasi_static() && passage.step_size > 0
      ? std::pow(least_shift * geometry.extent() / passage.step_size, 2) * geometry.total_volume()
      : 0;
  const double speed =
    std::sqrt(of_rest + 2 * std::max(before.kinetic_energy, after.kinetic_energy) +
              passage.squared_impulse + scheme.coupling * B * B);
  // The error of one field's diffusion meets the other field, which need not be smooth.
  const double stiffness =
    1 + passage.step_size * std::max(scheme.viscosity, scheme.resistivity) * k * k;

  const double margin = safety_factor * std::max(tolerance, least_change);
  const Balance &predicted = passage.predicted;
  Balance defect = after.balance();
  defect.add(-1, before.balance());
  defect.add(-1, predicted);
  check(laws.div_b, "div B", after.div_b, largest_div_b * k * B);
  check(laws.energy,
        "the energy's defect",
        defect.energy,
        margin * (speed * speed + std::abs(predicted.energy)));
  check(laws.helicities,
        "the magnetic helicity's defect",
        defect.magnetic_helicity,
        margin * (B * (B * geometry.extent() + A) + std::abs(predicted.magnetic_helicity)));
  check(laws.helicities,
        "the cross helicity's defect",
        defect.cross_helicity,
        margin * (stiffness * speed * B + std::abs(predicted.cross_helicity)));
  // A field without a law must at least stay finite.
  for (const NamedField &field : scheme.field_list().with(NamedField::Role::further))
  {
    if (after.norms.count(field.name) == 0)
      continue;
    const double norm =
      std::sqrt(2 * std::max(before.norms.at(field.name), after.norms.at(field.name)));
    const double own_stiffness = stiffness + passage.step_size * field.diffusivity * k * k;
    const auto check_law =
      [&](const std::string &name, const std::string &what, const double bound) {
        check(true,
              what,
              defect.norms[name],
              laws.norms && field.has_law ? margin * own_stiffness * norm * bound
                                          : std::numeric_limits<double>::max());
      };
    check_law(field.name, "the defect in the norm of '" + field.name + "'", norm / 2);
    for (const NamedField::Moment &moment : field.moments)
      check_law(moment.name, "the defect in '" + moment.name + "'", moment.bound);
  }
}
} // namespace helicity_mhd
