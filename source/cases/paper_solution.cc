// Section 4.1 of the paper. Its velocity is not divergence-free, and it is of size 1e-3.
#include <helicity_mhd/cases/manufactured.h>
#include <helicity_mhd/parameters/cross_checks.h>

namespace helicity_mhd
{
namespace
{
struct PaperSolution : CasePlugin
{
  Case make(const Parameters &parameters) const override
  {
    const auto fields = [](const auto &x, const auto &y, const auto &z, const auto &t) {
      using T = std::decay_t<decltype(x)>;
      const T qx = x * x - x, qy = y * y - y, qz = z * z - z;
      const T hx = qx * qx, hy = qy * qy, hz = qz * qz;
      const auto slope = [](const T &q, const T &s) -> T { return q * (4. * s - 2.); };

      const std::array<T, 3> u{{(2. * t - 4.) * slope(qx, x) * hy * hz,
                                (-1. - t) * hx * slope(qy, y) * hz,
                                (t - 1.) * hx * hy * slope(qz, z)}};
      return ManufacturedFields<T>{
        u, u, hx * hy * hz + 0.5 * (u[0] * u[0] + u[1] * u[1] + u[2] * u[2])};
    };
    Case result = manufacture(fields, parameters.physics);
    result.is_compressible = true;
    return result;
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    conflicts.add_if(parameters.verification.manufactured_solution == name &&
                       parameters.discretization.scheme !=
                         Parameters::Discretization::Scheme::conservative,
                     {chosen_by(), "Discretization/Scheme"},
                     "this solution needs the conservative scheme; 'unit size' goes with all");
    require_unit_box(parameters, conflicts);
    if (parameters.verification.manufactured_solution == name)
      require_open_walls(parameters, chosen_by(), "this solution needs open walls", conflicts);
  }
};

const Registration<PaperSolution> registration("paper");
} // namespace
} // namespace helicity_mhd
