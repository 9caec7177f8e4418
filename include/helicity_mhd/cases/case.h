#pragma once

#include <helicity_mhd/parameters/parameters.h>

#include <functional>
#include <memory>

namespace helicity_mhd
{
using Point = std::array<double, 3>;
class MeasuredField;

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

  /// On the moving walls, and behind the pseudo-vacuum ones.
  VectorFunction wall_velocity, outside_field;
  bool walls_depend_on_time = false;

  VectorFunction exact_velocity, exact_magnetic_field, exact_pressure_gradient;

  /// Then the constraint on u takes the divergence of the exact velocity as its source.
  bool is_compressible = false;

  /// All formulas in force, and whether a plug-in changes the equations in time without one.
  std::vector<std::pair<FormulaUse, Formula>> formulas;
  bool is_stirred = false;

  /// The files, if any, whose values the initial fields include.
  std::shared_ptr<MeasuredField> measured_velocity, measured_magnetic_field;

  /// The force of the sources alone, if that is all that they have. It may be left empty.
  VectorFunction force;
};

/// A Case::VectorFunction that is faster at many points at once.
struct BatchedFunction
{
  std::function<void(std::size_t n, const Point *, double time, Point *values)> at_points;

  Point operator()(const Point &x, const double time) const
  {
    Point value;
    at_points(1, &x, time, &value);
    return value;
  }
};

/// Any function at all @p points, in one call if it is a BatchedFunction.
void evaluate(const Case::VectorFunction &function,
              const std::vector<Point> &points,
              double time,
              std::vector<Point> &values);

/// A choice of Verification/Manufactured solution.
class CasePlugin : public Plugin
{
public:
  virtual Case make(const Parameters &parameters) const = 0;

  std::string chosen_by() const final { return "Verification/Manufactured solution"; }

protected:
  /// For find_conflicts(): objects if this case is chosen on any domain but the paper's.
  void require_unit_box(const Parameters &parameters, Objections &conflicts) const;
};

/// The user's formulas or the chosen manufactured solution. @p length is the domain's size.
Case make_case(const Parameters &parameters, double length);

Case formula_case(const Parameters &parameters, double length);
} // namespace helicity_mhd
