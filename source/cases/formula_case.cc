// A case from the formulas in the parameter file.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/cases/case.h>
#include <helicity_mhd/elements/coordinates.h>

#include <cmath>

namespace helicity_mhd
{
namespace
{
Case::VectorFunction as_function(const Formula &formula, const double length)
{
  // rand() ignores round-off beside a point's largest coordinate. The origin has none to go by.
  constexpr double relative_round_off = 1e-13;
  const double round_off = formula.is_random() ? relative_round_off * length : 0;
  return [formula, round_off](const Point &x, const double time) {
    const bool is_origin = std::abs(x[0]) + std::abs(x[1]) + std::abs(x[2]) < round_off;
    return formula.vector_value(is_origin ? Point{} : x, time);
  };
}

void require_derivative(const Formula &formula, const std::string &name, const std::string &remedy)
{
  if (formula.is_random())
    throw InputError(name + " is differentiated, so it cannot hold rand() or rand_seed()" + remedy);
}

/// muParser cannot differentiate. A central difference is good to about 1e-10 of the field.
Point derivative(
  const Formula &f, const Point &x, const double time, const unsigned int d, const double length)
{
  // Near the cube root of round-off, which balances that against the error of the difference.
  constexpr double relative_step = 1e-6;
  Point above = x, below = x;
  above[d] += relative_step * length;
  below[d] -= relative_step * length;
  using namespace coordinates;
  return 1 / (above[d] - below[d]) * (f.vector_value(above, time) - f.vector_value(below, time));
}
} // namespace

Case formula_case(const Parameters &parameters, const double length)
{
  Case result;
  const auto &initial = parameters.initial_conditions;
  const auto &exact = parameters.verification;
  require_derivative(initial.vector_potential,
                     "Initial conditions/Vector potential",
                     ": put the noise into Magnetic field, whose divergence is removed");
  require_derivative(exact.exact_total_pressure, "Verification/Exact total pressure", "");

  if (!initial.velocity.is_zero())
    result.initial_velocity = as_function(initial.velocity, length);
  if (!initial.magnetic_field.is_zero())
    result.initial_magnetic_field = as_function(initial.magnetic_field, length);
  if (!initial.vector_potential.is_zero())
    result.initial_magnetic_field =
      [initial, length, field = as_function(initial.magnetic_field, length)](const Point &x,
                                                                             const double time) {
        Point B = field(x, time);
        for (unsigned int d = 0; d < 3; ++d)
        {
          const Point slope = derivative(initial.vector_potential, x, time, d, length);
          B[(d + 2) % 3] += slope[(d + 1) % 3];
          B[(d + 1) % 3] -= slope[(d + 2) % 3];
        }
        return B;
      };

  if (const Formula &force = parameters.physics.body_force; !force.is_zero())
  {
    result.sources = [f = as_function(force, length)](const Point &x, const double time) {
      return Case::Sources{f(x, time), {}};
    };
    result.sources_depend_on_time = force.depends_on_time();
  }

  const Parameters::Walls &walls = parameters.walls;
  if (!walls.velocity.is_zero())
    result.wall_velocity = as_function(walls.velocity, length);
  if (!walls.outside_field.is_zero())
    result.outside_field = as_function(walls.outside_field, length);
  result.walls_depend_on_time =
    walls.velocity.depends_on_time() || walls.outside_field.depends_on_time();

  if (!exact.exact_velocity.empty())
    result.exact_velocity = as_function(exact.exact_velocity, length);
  if (!exact.exact_magnetic_field.empty())
    result.exact_magnetic_field = as_function(exact.exact_magnetic_field, length);
  if (!exact.exact_total_pressure.empty())
    result.exact_pressure_gradient = [P = exact.exact_total_pressure, length](const Point &x,
                                                                              const double time) {
      Point gradient;
      for (unsigned int d = 0; d < 3; ++d)
        gradient[d] = derivative(P, x, time, d, length)[0];
      return gradient;
    };
  return result;
}
} // namespace helicity_mhd
