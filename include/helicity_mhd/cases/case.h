#pragma once

#include <helicity_mhd/parameters/parameters.h>

#include <functional>
#include <memory>

namespace helicity_mhd
{
using Point = std::array<double, 3>;

/// What drives a run and what it should give. A function that is empty is zero, or not known.
struct Case
{
  using VectorFunction = std::function<Point(const Point &, double time)>;

  VectorFunction initial_velocity, initial_magnetic_field;

  /// The force f, and the source s in Ohm's law E = j / Rm - u x B + s.
  struct Sources
  {
    Point force, electric;
  };
  std::function<Sources(const Point &, double time)> sources;
  bool has_electric_source = false;
  bool sources_depend_on_time = false;

  VectorFunction exact_velocity, exact_magnetic_field, exact_pressure_gradient;

  /// Then the constraint on u takes the divergence of the exact velocity as its source.
  bool is_compressible = false;
};

/// The user's formulas or the chosen manufactured solution. @p length is the domain's size.
Case make_case(const Parameters &parameters, double length);

// One for each file in this folder.
Case formula_case(const Parameters &parameters, double length);
Case paper_solution(const Parameters::Physics &physics);
Case unit_size_solution(const Parameters::Physics &physics);
} // namespace helicity_mhd
