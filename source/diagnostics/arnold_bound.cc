// Arnold's inequality |B|^2 >= lambda |Hm|, where lambda^2 is the smallest eigenvalue of curl-curl
// other than zero, and what becomes of it with net flux.
#include <helicity_mhd/diagnostics/diagnostic.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>

namespace helicity_mhd
{
namespace
{
/// The modes are products of sines and cosines. Each component vanishes on the walls that it is
/// tangential to, so a mode can be constant between at most one pair of walls.
double eigenvalue_of_box(const Parameters::Mesh &box)
{
  double smallest = Parameters::infinity;
  for (unsigned int varying = 1; varying < 8; ++varying)
  {
    double eigenvalue = 0;
    unsigned int n_constant_between_walls = 0;
    for (unsigned int d = 0; d < 3; ++d)
      if ((varying >> d & 1U) != 0)
        eigenvalue += std::pow(
          (box.periodic[d] ? 2 : 1) * M_PI / (box.upper_corner[d] - box.lower_corner[d]), 2);
      else if (!box.periodic[d])
        ++n_constant_between_walls;
    if (n_constant_between_walls <= 1)
      smallest = std::min(smallest, eigenvalue);
  }
  return smallest;
}

/// Inverse iteration would drift into the kernel, which holds more than gradients if the domain is
/// periodic or has cavities. With S = tau C^T M2 C and R = inv(M1 + S), the matrix R M1 R S has the
/// eigenvalues s / (1 + s)^2 instead: zero on all of the kernel, and falling for s > 1. The Lanczos
/// method finds the largest.
double eigenvalue_of_mesh(const Mesh &mesh, const unsigned int degree)
{
  // The run's own complex may have scaled derivatives.
  const DeRhamComplex complex(mesh, degree);
  // This puts the eigenvalue of a convex domain at s > 100.
  constexpr double relative_tau = 30;
  // The Lanczos steps take the solves for exact, so those must be far better than the result.
  constexpr double solve_tolerance = 1e-7;
  constexpr unsigned int lanczos_steps = 16;
  const double tau = relative_tau * std::pow(complex.geometry.extent(), 2);
  // Solvers of its own take their preconditioners with them when they go.
  LinearSolvers solvers(complex);
  const auto matrix = [&](Vector &dst, const Vector &src) {
    operators::mass_and_curl_curl(complex, 0, tau, dst, src);
  };
  const auto preconditioner = [&](Vector &dst, const Vector &src) {
    Vector load = zero_like(src);
    dst = 0;
    solvers.solve_stiff(tau, dst, src, {solve_tolerance});
    operators::mass(complex, load, dst);
    dst = 0;
    solvers.solve_stiff(tau, dst, load, {solve_tolerance});
  };
  const double largest =
    estimate_spectrum(matrix, preconditioner, solvers.mass_inverse.inverse_diagonal, lanczos_steps)
      .largest;
  const double middle = std::max(1., 1 / (2 * largest) - 1);
  return (middle + std::sqrt(middle * middle - 1)) / tau;
}

/// The least magnetic energy that the magnetic helicity and the net flux allow.
Diagnostic arnold_bound(const Parameters &parameters, const Scheme &scheme)
{
  const Parameters::Mesh &mesh = parameters.mesh;
  const double lambda =
    std::sqrt(mesh.geometry == Parameters::Mesh::Geometry::box && mesh.warp == 0
                ? eigenvalue_of_box(mesh)
                : eigenvalue_of_mesh(scheme.complex.mesh, scheme.complex.degree));
  // The other scheme finds its A anew each time, orthogonal to B_harmonic.
  const bool carries_potential =
    parameters.discretization.scheme != Parameters::Discretization::Scheme::edge_field;

  return [&scheme, lambda, carries_potential](
           const BlockVector &state, double, const Invariants &invariants, Columns &columns) {
    const DeRhamComplex &complex = scheme.complex;
    const Vector &B_harmonic = scheme.harmonic.field;
    const double harmonic = B_harmonic.size() > 0 ? squared_face_norm(complex, B_harmonic) : 0;
    double helicity = invariants.magnetic_helicity;

    // With b = |curl A|, |A| <= b / lambda gives lambda |Hm| <= b sqrt(b^2 + 4 |B_harmonic|^2).
    double least = std::hypot(2 * harmonic, lambda * helicity) - harmonic;
    if (complex.mesh.shape().is_fully_periodic())
    {
      // Without walls the mean of A holds helicity at no cost, so only the rest counts.
      if (carries_potential && B_harmonic.size() > 0)
      {
        Vector load = complex.edges.make_vector();
        operators::pairing(complex, load, B_harmonic);
        helicity -= 2 * dot(load, magnetic_part_of(state));
      }
      least = harmonic + lambda * std::abs(helicity);
    }
    columns.emplace_back("arnold_bound", scheme.coupling * least / 2);
  };
}

struct ArnoldBound : DiagnosticPlugin
{
  void declare_parameters(ParameterTable &table, Parameters &parameters) override
  {
    table.begin_section("Diagnostics");
    table.add("Arnold bound",
              parameters.diagnostics.arnold_bound,
              "Reports the lower bound that the magnetic helicity puts on the magnetic energy.");
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    conflicts.add_if(
      parameters.diagnostics.arnold_bound && !parameters.walls.pseudo_vacuum.empty(),
      {"Diagnostics/Arnold bound", "Walls/Pseudo-vacuum"},
      "behind a pseudo-vacuum wall the helicity depends on the gauge, and bounds nothing");
  }

  Diagnostic make(const Parameters &parameters, Scheme &scheme, const Integrator &) const override
  {
    return parameters.diagnostics.arnold_bound ? arnold_bound(parameters, scheme) : nullptr;
  }
};

const Registration<ArnoldBound> registration("Arnold bound", 30);
} // namespace
} // namespace helicity_mhd
