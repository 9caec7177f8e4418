#pragma once

#include <array>
#include <map>
#include <memory>
#include <string>

namespace helicity_mhd
{
/// A scalar or vector formula in x, y, z and t, with components separated by semicolons.
/// Copies share their working memory, so evaluate them from one thread at a time.
class Formula
{
public:
  /// No formula: empty, and zero everywhere.
  Formula() = default;

  /// @p origin opens every error message, as in "run.prm:12: Physics/Body force". Its part after
  /// the last ": " also seeds rand(), so that each parameter has its own noise.
  Formula(const std::string &text,
          unsigned int n_components,
          const std::map<std::string, double> &constants = {},
          const std::string &origin = "formula");

  /// These throw an InputError that names the origin and the place if a value is not finite.
  double value(const std::array<double, 3> &point, double time = 0) const;
  std::array<double, 3> vector_value(const std::array<double, 3> &point, double time = 0) const;
  /// At @p n points, which is several times as fast.
  void vector_values(std::size_t n,
                     const std::array<double, 3> *points,
                     double time,
                     std::array<double, 3> *values) const;

  bool empty() const;
  bool is_zero() const;
  bool depends_on_time() const;
  bool may_vary_along(unsigned int direction) const;
  /// Whether it calls rand() or rand_seed(), and so has no derivative.
  bool is_random() const;

private:
  struct Parser;
  std::shared_ptr<Parser> parser;
};

/// The value of an expression without x, y, z and t, which may be infinite. Throws an InputError.
double evaluate_constant(const std::string &text, const std::map<std::string, double> &constants);
} // namespace helicity_mhd
