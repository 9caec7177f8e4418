#pragma once

#include <helicity_mhd/de_rham/float_range.h>
#include <helicity_mhd/operators/grid_scale_forms.h>
#include <helicity_mhd/operators/single_precision.h>
#include <helicity_mhd/solvers/chebyshev.h>

#include <deque>
#include <optional>

namespace helicity_mhd
{
/// (M1 + tau C^T M2 C) correction = residual, where the correction is added to the solution.
struct EdgeSystem
{
  Vector &solution;
  const Vector &residual;
  double tau = 0;
  /// Set by the solver: this rank's share of correction . residual.
  double squared_correction = 0;
  /// Adds step S_j inv(M1) C^T M2 C to the matrix, with a rough inverse.
  ImplicitDamping damping{};
};

/// The field with this @p load in any space, by conjugate gradients.
Vector solve_mass(const DeRhamComplex &complex, const Vector &load, double reduction);

/// Solves several edge systems at once by Chebyshev iteration in single precision,
/// preconditioned with the cells' inverse mass matrices. Residuals computed in double precision
/// bring full accuracy when this is repeated.
class MassInverse
{
public:
  /// @p space is an edge space on the cells of @p complex, and that of all systems.
  MassInverse(const DeRhamComplex &complex, const Space &space);

  void improve(std::vector<EdgeSystem> &systems, double reduction);

  /// Of the preconditioned matrix. The work grows with its square root.
  double condition_number(double tau);

  /// Of M1, roughly. It gives cheap norms.
  const Vector diagonal;
  const Vector inverse_diagonal;

private:
  struct Workspace
  {
    FloatVector residual, step, solution, product;
    FloatScale scale{};
  };

  void take_step(Workspace &work, ChebyshevRecurrence &recurrence, bool first) const;
  void add_damping(Workspace &work, const ImplicitDamping &damping);
  void take_last_step(Workspace &work,
                      const ChebyshevRecurrence &recurrence,
                      bool first,
                      double scale,
                      EdgeSystem &system) const;
  Spectrum estimate(double alpha, double beta) const;
  Spectrum spectrum(double tau);

  const DeRhamComplex &complex;
  const Space &space;
  std::vector<float> weights;
  std::optional<Spectrum> mass_spectrum;
  std::optional<double> largest_of_curl_curl;
  std::deque<Workspace> workspaces;
  /// For add_damping(), and zero between its calls.
  FloatVector current_load, current;
};
} // namespace helicity_mhd
