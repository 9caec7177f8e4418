#pragma once

#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// An implicit Runge-Kutta method whose stages have equal weights.
struct RungeKuttaMethod
{
  virtual ~RungeKuttaMethod() = default;

  /// What the method itself does to the invariants in a solved step, and the columns that say so.
  virtual Balance own_change(Scheme &, const std::vector<Stage> &) const { return {}; }
  virtual std::vector<std::string> budget_columns() const { return {}; }

  /// The Butcher tableau.
  std::vector<std::vector<double>> a;
  /// inv(a) times ones: the rates, times the step, that move every stage's value by 1.
  std::vector<double> unit_rates;
  /// A step's error over its increment is about error_constant (frequency x step)^order.
  unsigned int order = 0;
  double error_constant = 0;
};

/// The one that Time stepping/Integrator chooses.
std::unique_ptr<RungeKuttaMethod> make_method(const Parameters::TimeStepping &parameters);
} // namespace helicity_mhd
