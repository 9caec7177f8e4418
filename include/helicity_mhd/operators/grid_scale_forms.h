// The two forms of Damping, with the kappa of kernels/grid_scale.h and each cell's speed s:
//
//   S_u(u, v) = s p / h (kappa u, kappa v)         S_j(j, v) = s h / p (kappa j, kappa v)
//
// In S_u, h is the side along which a mode varies. In S_j it is the shortest one, since a longer
// one would make the term as stiff as the cell is flat.
#pragma once

#include <helicity_mhd/de_rham/complex.h>

namespace helicity_mhd
{
class GridScaleForms
{
public:
  /// s = of_flow |u| + of_field |H|
  GridScaleForms(const DeRhamComplex &complex, double of_flow, double of_field);

  /// Takes the speeds from @p u and @p H. Subtracts S_u u from @p momentum, and S_j (j - alpha H)
  /// from @p ohm. Returns the product of that load with H.
  double subtract(
    const Vector &u, const Vector &H, const Vector &j, double alpha, Vector &momentum, Vector &ohm);

  /// Adds @p factor S_u @p u, with the last speeds.
  void add_of_flow(double factor, Vector &load, const Vector &u) const;

  /// The largest s p / h.
  double flow_rate() const { return largest_rate; }

  /// The resistivity whose fastest decay on this mesh is that of S_j, or a little faster.
  double resistivity() const { return largest_resistivity; }

  /// Each cell's s h / p over that.
  const std::vector<float> &shares() const { return cell_shares; }

private:
  void find_largest();

  const DeRhamComplex &complex;
  const double of_flow, of_field;
  /// By cell, padded to whole registers: p / h for each direction, and the least h / p.
  std::array<std::vector<double>, 3> wave_numbers;
  std::vector<double> widths, inverse_volumes, speeds;
  std::vector<float> cell_shares;
  double largest_rate = 0, largest_resistivity = 0;
};

/// Forms that a solver inverts with its matrix, and their factor there.
struct ImplicitDamping
{
  const GridScaleForms *forms = nullptr;
  double step = 0;

  double tau() const { return forms != nullptr ? step * forms->resistivity() : 0; }
};
} // namespace helicity_mhd
