#pragma once

#include <helicity_mhd/box/box_modes.h>
#include <helicity_mhd/box/box_planes.h>
#include <helicity_mhd/de_rham/float_range.h>

namespace helicity_mhd
{
/// Direct solves on a box, to single precision. In the products of three BoxModes, M1 is the
/// identity and G and C multiply by a wave vector k, as in a Fourier basis, so each system falls
/// apart into one for each mode. This is the fast diagonalisation of Lynch, Rice and Thomas.
class BoxInverse
{
public:
  /// Collective. Null on any other mesh, and where multigrid is faster or safer.
  static std::unique_ptr<BoxInverse> make(const DeRhamComplex &complex);
  BoxInverse(const DeRhamComplex &complex, const BoxGrid &grid);

  /// Adds the solution of (alpha M1 + beta C^T M2 C) x = rhs to @p x, which for alpha = 0 is the
  /// smallest one. Returns this rank's share of its product with @p rhs.
  double add_edge_solution(double alpha, double beta, Vector &x, const Vector &rhs);

  /// G^T M1 G x = rhs
  void solve_poisson(Vector &x, const Vector &rhs);

  /// (M0 + tau G^T M1 G) x = rhs, with the mass matrix M0 of the nodes.
  void solve_diffusion(double tau, Vector &x, const Vector &rhs);

  /// The block of VelocityPressureSolver.
  void solve_block(double tau, BlockVector &x, const BlockVector &rhs);

private:
  /// A component of a space, and what is applied to it along the layout's three directions.
  struct Part
  {
    BoxPlanes *planes;
    std::size_t component;
    std::array<const LineMatrix *, 3> forward, backward;
  };

  std::vector<Part> parts_of(Form form, bool inverse_mass = false);
  double take(const Vector *edge_load, const Vector *node_load);
  void to_columns(const std::vector<Part> &parts);
  void to_planes(const std::vector<Part> &parts);
  void copy_plane(std::size_t n_parts, std::size_t part, std::size_t z, bool to_messages);
  void transpose(std::size_t n_parts, bool forward);
  template <std::size_t n_parts, typename Body>
  void for_each_mode(const std::vector<Part> &parts, const Body &body);
  void apply_inverse_mass();

  const double unit;
  const PlaneLayout layout;
  std::array<BoxModes, 3> modes;
  /// The first two entries of k, for the rank's columns.
  std::array<std::vector<float>, 2> wave_numbers;
  BoxPlanes edges, nodes;
  FloatScale scale;
  /// The rank's planes cut up by rank, and its columns of all planes; both by plane, then by part.
  std::vector<float> messages, columns;
  std::vector<float> plane, other_plane, pencils;
};
} // namespace helicity_mhd
