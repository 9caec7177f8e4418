// A flat slip wall needs no term. On a curved one with the shape operator S, no stress means
//
//   (du/dt, v) = ... + 2 (integral of u . S v) / Re
//
// Its work is part of the viscous dissipation, and cancels that of a rigid rotation.
#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/schemes/term.h>
#include <helicity_mhd/walls/wall_data.h>

namespace helicity_mhd
{
namespace
{
class CurvedSlip : public Term
{
public:
  CurvedSlip(LinearSolvers &solvers,
             const BoundarySet &curved,
             const WallShape &shape,
             const double viscosity)
    : Term(solvers)
    , viscosity(viscosity)
    , faces(complex, curved, kernels::gauss(static_cast<int>(complex.degree) + 1))
    , curvature(faces, shape)
  {}

  void add_loads(const Stage &, const StageFields &x, const Loads &loads) const override
  {
    boundary_loop(faces,
                  std::tuple(edge(x.u)),
                  std::tuple(edge(loads.momentum).adding()),
                  [&](const FaceBatch &face, const auto &u, auto &load) {
                    FaceValues values = face.values(u);
                    for (std::size_t q = 0; q < face.points.size(); ++q)
                    {
                      const FaceBatch::QuadraturePoint &point = face.points[q];
                      values[q] =
                        2 * viscosity *
                        point.tangential(curvature.times(face, q, point.tangential(values[q])));
                    }
                    face.integrate(values, load);
                  });
  }

private:
  const double viscosity;
  const BoundaryFaces faces;
  const WallCurvature curvature;
};

struct CurvedSlipPlugin : BasicTermPlugin
{
  std::unique_ptr<Term>
  make(const Parameters &parameters, const Case &, LinearSolvers &solvers) const override
  {
    const double viscosity = 1 / parameters.physics.fluid_reynolds_number;
    const BoundarySet slip = Walls(parameters.walls, solvers.complex.mesh.shape()).slip;
    if (viscosity == 0 || slip.empty())
      return nullptr;
    const WallShape shape(solvers.complex.mesh, slip);
    BoundarySet curved;
    for (const unsigned int id : slip)
      if (shape.is_curved(id))
        curved.insert(id);
    return curved.empty() ? nullptr
                          : std::make_unique<CurvedSlip>(solvers, curved, shape, viscosity);
  }
};

const Registration<CurvedSlipPlugin> registration("curved slip");
} // namespace
} // namespace helicity_mhd
