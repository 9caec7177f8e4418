// A case from the formulas in the parameter file.
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/cases/case.h>
#include <helicity_mhd/elements/coordinates.h>

#include <cmath>

namespace helicity_mhd
{
namespace
{
BatchedFunction as_function(const Formula &formula, const double length)
{
  if (!formula.is_random())
    return {[formula](auto... arguments) { formula.vector_values(arguments...); }};

  // rand() ignores round-off beside a point's largest coordinate. The origin has none to go by.
  constexpr double round_off = 1e-13;
  return {[=](const std::size_t n, const Point *points, const double time, Point *values) {
    std::vector<Point> x(points, points + n);
    for (Point &point : x)
      if (std::abs(point[0]) + std::abs(point[1]) + std::abs(point[2]) < round_off * length)
        point = {};
    formula.vector_values(n, x.data(), time, values);
  }};
}

void require_derivative(const Formula &formula, const std::string &name, const std::string &remedy)
{
  if (formula.is_random())
    throw InputError(name + " is differentiated, so it cannot hold rand() or rand_seed()" + remedy);
}

/// Calls @p take with each point's number, each direction along which @p f varies, and its
/// derivative. A central difference is good to about 1e-10 of the field.
template <typename Take>
void differentiate(const Formula &f,
                   const std::size_t n,
                   const Point *x,
                   const double time,
                   const double length,
                   const Take &take)
{
  // Near the cube root of round-off, which balances that against the error of the difference.
  constexpr double relative_step = 1e-6;
  using namespace coordinates;
  std::vector<Point> moved(2 * n), values(2 * n);
  for (unsigned int d = 0; d < 3; ++d)
    if (f.may_vary_along(d))
    {
      for (std::size_t i = 0; i < n; ++i)
      {
        (moved[i] = x[i])[d] += relative_step * length;
        (moved[n + i] = x[i])[d] -= relative_step * length;
      }
      f.vector_values(2 * n, moved.data(), time, values.data());
      for (std::size_t i = 0; i < n; ++i)
        take(i, d, 1 / (moved[i][d] - moved[n + i][d]) * (values[i] - values[n + i]));
    }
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
    result.initial_magnetic_field = BatchedFunction{
      [A = initial.vector_potential, length, field = as_function(initial.magnetic_field, length)](
        const std::size_t n, const Point *x, const double time, Point *B) {
        field.at_points(n, x, time, B);
        differentiate(A,
                      n,
                      x,
                      time,
                      length,
                      [B](const std::size_t i, const unsigned int d, const Point &slope) {
                        B[i][(d + 2) % 3] += slope[(d + 1) % 3];
                        B[i][(d + 1) % 3] -= slope[(d + 2) % 3];
                      });
      }};

  if (const Formula &force = parameters.physics.body_force; !force.is_zero())
  {
    result.force = as_function(force, length);
    result.sources = [f = result.force](const Point &x, const double time) {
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
    result.exact_pressure_gradient =
      BatchedFunction{[P = exact.exact_total_pressure, length](
                        const std::size_t n, const Point *x, const double time, Point *gradient) {
        std::fill_n(gradient, n, Point{});
        differentiate(P,
                      n,
                      x,
                      time,
                      length,
                      [gradient](const std::size_t i, const unsigned int d, const Point &slope) {
                        gradient[i][d] = slope[0];
                      });
      }};
  return result;
}
} // namespace helicity_mhd
