#pragma once

#include <array>

namespace helicity_mhd
{
/// The cubic polynomial that best fits vectors at scattered points, the more so the nearer they
/// lie to the origin. Points are in spacings of the grid. It does without the terms that they leave
/// open, and is zero without any point.
class CubicFit
{
public:
  using Point = std::array<double, 3>;

  void add(const Point &x, const Point &value);
  /// Once, after the last add().
  void solve();
  Point operator()(const Point &x) const;

private:
  static constexpr unsigned int n_terms = 20;
  using Terms = std::array<double, n_terms>;
  static Terms terms(const Point &x);

  /// The upper half of the normal equations, and their right-hand sides and then solutions.
  std::array<Terms, n_terms> matrix{};
  std::array<Point, n_terms> coefficients{};
};
} // namespace helicity_mhd
