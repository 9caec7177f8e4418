#pragma once

#include <helicity_mhd/solvers/mass_inverse.h>

#include <map>

namespace helicity_mhd
{
class BoxInverse;

/// The scalar and edge solves on one complex. Each preconditioner is built when first needed. On a
/// box, a direct inverse takes the place of each.
class LinearSolvers
{
public:
  explicit LinearSolvers(const DeRhamComplex &complex, bool may_be_direct = true);
  ~LinearSolvers();

  const DeRhamComplex &complex;
  MassInverse mass_inverse;
  /// May be null.
  const std::unique_ptr<BoxInverse> box;

  /// Reduces each system's error by about @p reduction, however stiff it is.
  void improve(std::vector<EdgeSystem> &systems, double reduction);

  /// A fixed symmetric approximation of inv(M1 + tau C^T M2 C).
  void precondition_edges(double tau, double reduction, Vector &x, const Vector &rhs);

  /// Solves (M1 + tau C^T M2 C) x = rhs by CG and multigrid, and returns the iterations.
  unsigned int solve_stiff(double tau, Vector &x, const Vector &rhs, const Accuracy &accuracy);

  /// The same for G^T M1 G: one multigrid cycle, as many as @p reduction needs, and CG with one.
  void apply_poisson_cycle(Vector &x, const Vector &rhs);
  void precondition_poisson(double reduction, Vector &x, const Vector &rhs);
  unsigned int solve_poisson(Vector &x, const Vector &rhs, const Accuracy &accuracy);

  /// Adds to @p A, in whatever gauge comes out, so that C A is the projection of the field with
  /// @p face_load. @p tolerance is relative to what was missing, as far as the round-off of a whole
  /// field of L2 norm @p size allows.
  unsigned int solve_curl_curl(Vector &A, const Vector &face_load, double tolerance, double size);

  /// Roughly the L2 norm of the field with this load.
  double face_load_norm(const Vector &load) const;

  /// Frees the preconditioner of solve_curl_curl(), the largest thing in an ideal run.
  void release_curl_curl() { curl_curl_cycle = nullptr; }

  /// The L2 projection onto the edge space, to round-off.
  Vector project(const Vector &load, const Vector &guess = {});

  /// Makes an edge field weakly divergence-free, by default as far as round-off allows.
  static constexpr double divergence_round_off = 1e-14;
  void remove_gradient(Vector &field, double tolerance = divergence_round_off);

private:
  void improve_driven(std::vector<EdgeSystem> &systems, double reduction);
  bool is_stiff(double tau);

  /// The inverse diagonal of the Laplacian.
  const Vector poisson_weights;
  Operator poisson_cycle, curl_curl_cycle;
  std::optional<Spectrum> poisson_spectrum;
  struct StiffCycle
  {
    Operator cycle;
    Vector inverse_diagonal;
  };
  const StiffCycle &stiff_cycle(double tau);

  std::map<long, StiffCycle> stiff_cycles;
};
} // namespace helicity_mhd
