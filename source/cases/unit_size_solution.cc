// Fields of size 1 on the unit cube, in which the nonlinear terms matter. u, B and their curls
// vanish on the walls, as the scheme's H, j and omega must for it to reach its full order.
#include <helicity_mhd/cases/manufactured.h>

namespace helicity_mhd
{
namespace
{
struct UnitSizeSolution : CasePlugin
{
  Case make(const Parameters &parameters) const override
  {
    const auto fields = [](const auto &x, const auto &y, const auto &z, const auto &t) {
      using T = std::decay_t<decltype(x)>;
      using std::cos;
      using std::sin;
      const T sx = sin(M_PI * x), sy = sin(M_PI * y), sz = sin(M_PI * z);
      const T s = sx * sy * sz, square = s * s, bump = square * s / M_PI;
      const std::array<T, 3> gradient{{3. * square * cos(M_PI * x) * sy * sz,
                                       3. * square * sx * cos(M_PI * y) * sz,
                                       3. * square * sx * sy * cos(M_PI * z)}};

      // The curl of the bump times an axis that turns in time.
      const std::array<T, 3> axis{{0.6 * cos(2. * t), 0.6 * sin(2. * t), T(0.5)}};
      ManufacturedFields<T> result;
      for (int c = 0; c < 3; ++c)
        result.velocity[c] =
          gradient[(c + 1) % 3] * axis[(c + 2) % 3] - gradient[(c + 2) % 3] * axis[(c + 1) % 3];
      result.vector_potential = {
        {bump * (1. - 2. * y), bump * (2. * x - 1. + 0.5 * sin(3. * t)), bump * cos(t)}};
      result.total_pressure = s * cos(t);
      return result;
    };
    return manufacture(fields, parameters.physics);
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    require_unit_box(parameters, conflicts);
  }
};

const Registration<UnitSizeSolution> registration("unit size");
} // namespace
} // namespace helicity_mhd
