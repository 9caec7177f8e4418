#pragma once

#include <helicity_mhd/de_rham/complex.h>

#include <optional>

namespace helicity_mhd
{
/// Beyond so many nodes along a side, multigrid is faster than the dense products of a BoxInverse.
constexpr double longest_box_axis = 520;

/// One direction of a box, and the two 1D spaces along it: the continuous one, and that of its
/// derivatives. Both are padded to one size.
struct BoxAxis
{
  /// Of the cells, in Geometry::length_unit().
  std::vector<double> widths;
  unsigned int degree = 1;
  double derivative_factor = 1;
  bool is_periodic = false;
  std::array<bool, 2> is_constrained{};

  std::size_t n_discontinuous() const { return widths.size() * degree; }
  std::size_t n_continuous() const
  {
    return n_discontinuous() + !is_periodic - is_constrained[0] - is_constrained[1];
  }
  std::size_t size() const { return std::max(n_continuous(), n_discontinuous()); }

  /// Of a cell's function @p i. A constrained one has none below n_continuous().
  std::size_t position(const bool continuous, const std::size_t cell, const int i) const
  {
    const std::size_t k = cell * degree + i;
    return !continuous ? k : is_periodic ? k % n_discontinuous() : k - is_constrained[0];
  }
};

/// A complex on a rectangular box, graded or not, whose cells are all of one level.
struct BoxGrid
{
  /// Collective. Nothing for any other mesh.
  static std::optional<BoxGrid> find(const DeRhamComplex &complex);

  std::array<BoxAxis, 3> axes;
  /// The owned cells' places along them.
  std::vector<std::array<unsigned int, 3>> cells;
};
} // namespace helicity_mhd
