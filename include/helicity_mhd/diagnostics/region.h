#pragma once

#include <helicity_mhd/de_rham/complex.h>
#include <helicity_mhd/de_rham/point_evaluator.h>

namespace helicity_mhd
{
/// The part of the domain where a formula is positive. Only the formula's sign is used, so it may
/// be boolean.
class Region
{
public:
  Region(Formula formula, const Parameters::Mesh &mesh, const DeRhamComplex &complex);

  const Formula formula;

  bool contains(Point x, double time) const;

private:
  const Point lower, upper;
  const std::array<bool, 3> periodic;
};

/// Quadrature on a region's share of one cell, and on the region's boundary in it. All of it is on
/// the unit cube, where A . B and B . n need no metric.
struct RegionCell
{
  /// A flat piece of the boundary.
  struct Facet
  {
    Point centre;
    /// The normal times the area. It may point either way.
    Point area;
  };

  std::size_t cell;
  /// For the tensor grid of the rule's points, or empty if the whole cell is inside.
  std::vector<double> weights;
  std::vector<Facet> facets;
};

/// This rank's cells that meet the region, without communication. The weights suit polynomials
/// that the points of @p rule interpolate.
std::vector<RegionCell>
cut_cells(const Region &region, double time, const Geometry &geometry, const kernels::Rule &rule);

/// The Lagrange polynomials of the tensor grid of @p nodes at @p point, with x running fastest.
void lagrange_values(const kernels::Rule &nodes, const Point &point, std::vector<double> &values);
} // namespace helicity_mhd
