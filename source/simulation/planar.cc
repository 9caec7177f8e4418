#include <helicity_mhd/mesh/coordinates.h>
#include <helicity_mhd/simulation/planar.h>

namespace helicity_mhd
{
Directions planar_directions(const Parameters &parameters)
{
  // The Stokes pair has derivatives of its own, and a case is not made of formulas.
  using Scheme = Parameters::Discretization::Scheme;
  const std::string &scheme = parameters.discretization.scheme;
  if ((scheme != Scheme::conservative && scheme != Scheme::edge_field) ||
      parameters.mesh.warp != 0 || parameters.verification.manufactured_solution != "none")
    return {};

  Directions planar;
  for (unsigned int d = 0; d < 3; ++d)
    planar[d] =
      parameters.mesh.periodic[d] &&
      std::none_of(parameters.plugins.begin(),
                   parameters.plugins.end(),
                   [&](const auto &plugin) { return plugin->varies_along(parameters, d); }) &&
      std::none_of(parameters.formulas.begin(), parameters.formulas.end(), [d](const auto &entry) {
        return entry.first != FormulaUse::for_output && entry.second.may_vary_along(d);
      });
  return planar;
}

Point derivative_factors(const Mesh &mesh, const Directions planar)
{
  using namespace coordinates;
  Point factors{{1, 1, 1}};
  for (std::size_t c = 0; c < mesh.cells().size() && planar.any(); ++c)
  {
    const OwnedCell &cell = mesh.cells()[c];
    Point sides;
    double width = 0;
    for (unsigned int d = 0; d < 3; ++d)
    {
      Point end{};
      end[d] = 1;
      sides[d] = norm(mesh.position(cell, end) - mesh.position(cell, {}));
      if (!planar[d] || planar.all())
        width = std::max(width, sides[d]);
    }
    for (unsigned int d = 0; d < 3; ++d)
      if (planar[d] && sides[d] < (1 - 1e-9) * width)
        factors[d] = std::min(factors[d], sides[d] / width);
  }
  MPI_Allreduce(MPI_IN_PLACE, factors.data(), 3, MPI_DOUBLE, MPI_MIN, mesh.communicator());
  return factors;
}
} // namespace helicity_mhd
