#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace helicity_mhd
{
/// The points of a grid along one direction, numbered upwards, and onwards for ever if they repeat.
class GridAxis
{
public:
  /// From the first to the last, which is included.
  struct Range
  {
    long first, last;
    long size() const { return last - first + 1; }
    bool operator==(const Range &other) const { return first == other.first && last == other.last; }
  };

  /// Interpolation takes this many points on each side, so its degree is 5.
  static constexpr long reach = 3;
  using Weights = std::array<double, 2 * reach>;

  /// Along which nothing varies.
  GridAxis() = default;

  /// From the @p stored coordinates, at least two. Throws an InputError that speaks of direction
  /// @p name if they do not cover the mesh, which may be periodic there.
  GridAxis(std::vector<double> stored, char name, double lower, double upper, bool is_periodic);

  bool is_constant() const { return points.size() == 1; }
  double position(long i) const;
  /// Where the file has point @p i.
  std::size_t stored_index(long i) const;
  /// Of the interval that holds @p x.
  double spacing(double x) const;

  /// Up to @p n points on each side of an interval.
  Range around(double lower, double upper, long n) const;
  /// The points in an interval. For one of no length, the nearest.
  Range within(double lower, double upper) const;
  Range clipped(Range range) const;

  /// Beyond the part that the grid covers, the value at its end holds.
  double clamped(double x) const;
  /// Lagrange's polynomials on @p range, or their derivatives.
  Weights weights(const Range &range, double x, bool is_slope = false) const;

private:
  long interval(double x) const;
  long size() const { return static_cast<long>(points.size()); }

  std::vector<double> points{0};
  std::size_t n_stored = 1;
  bool descends = false;
  double period = 0;
  /// How far the grid holds before its first point and after its last.
  std::array<double, 2> margins{};
};
} // namespace helicity_mhd
