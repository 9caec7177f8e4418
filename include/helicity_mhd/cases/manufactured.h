// Turns any u, A and P into a case, with the sources that make them a solution. Their derivatives
// come from automatic differentiation, so the sources are exact.
#pragma once

#include <helicity_mhd/cases/case.h>
#include <helicity_mhd/elements/coordinates.h>

#include <Sacado_No_Kokkos.hpp>

namespace helicity_mhd
{
template <typename T>
struct ManufacturedFields
{
  std::array<T, 3> velocity, vector_potential;
  T total_pressure;
};

namespace internal
{
using First = Sacado::Fad::SFad<double, 3>;
/// Its own derivatives are by x, y, z and t; those of its entries by x, y and z.
using Second = Sacado::Fad::SFad<First, 4>;

template <typename T>
auto curl(const std::array<T, 3> &v)
{
  std::array<typename T::value_type, 3> result;
  for (int c = 0; c < 3; ++c)
    result[c] = v[(c + 2) % 3].dx((c + 1) % 3) - v[(c + 1) % 3].dx((c + 2) % 3);
  return result;
}

template <typename T>
Point values(const std::array<T, 3> &v)
{
  const auto value = Sacado::ScalarValue<T>::eval;
  return {{value(v[0]), value(v[1]), value(v[2])}};
}
} // namespace internal

/// @p fields takes x, y, z and t of any number type and returns ManufacturedFields of that type.
template <typename Fields>
Case manufacture(const Fields &fields, const Parameters::Physics &physics)
{
  using namespace internal;
  using namespace coordinates;
  const auto with_gradients = [fields](const Point &x, const double t) {
    return fields(First(3, 0, x[0]), First(3, 1, x[1]), First(3, 2, x[2]), First(t));
  };

  Case result;
  result.exact_velocity = [fields](const Point &x, const double t) {
    return fields(x[0], x[1], x[2], t).velocity;
  };
  result.exact_magnetic_field = [=](const Point &x, const double t) {
    return curl(with_gradients(x, t).vector_potential);
  };
  result.exact_pressure_gradient = [=](const Point &x, const double t) {
    const First P = with_gradients(x, t).total_pressure;
    return Point{{P.dx(0), P.dx(1), P.dx(2)}};
  };
  result.initial_velocity = result.wall_velocity = result.exact_velocity;
  result.initial_magnetic_field = result.outside_field = result.exact_magnetic_field;

  result.has_electric_source = result.sources_depend_on_time = result.walls_depend_on_time = true;
  result.sources = [fields, physics](const Point &x, const double t) {
    const auto coordinate = [&](const int d) { return Second(4, d, First(3, d, x[d])); };
    const auto [velocity, A, P] =
      fields(coordinate(0), coordinate(1), coordinate(2), Second(4, 3, First(t)));
    const auto vorticity = curl(velocity), magnetic_field = curl(A);
    const Point u = values(velocity), B = values(magnetic_field), j = curl(magnetic_field);

    Case::Sources sources{1 / physics.fluid_reynolds_number * curl(vorticity) -
                            cross(u, values(vorticity)) - physics.coupling_number * cross(j, B),
                          cross(u, B) - 1 / physics.magnetic_reynolds_number * j};
    for (int d = 0; d < 3; ++d)
    {
      sources.force[d] += velocity[d].dx(3).val() + P.dx(d).val();
      sources.electric[d] -= A[d].dx(3).val();
    }
    return sources;
  };
  return result;
}
} // namespace helicity_mhd
