// No-slip walls that move with g, by Nitsche's method. With the N of wall_friction.h,
//
//   (du/dt, v) = ... - (N(u, v) - integral of ((n x curl v) . g + 4 p^2 / h g_t . v_t)) / Re
//
// The wall's stress on the fluid is -(n x curl u + 4 p^2 / h (u - g)_t + 2 S g) / Re, with the
// shape operator S. Its work on g enters through the wall, and the rest of the term's is
// dissipation.
#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/schemes/term.h>
#include <helicity_mhd/solvers/wall_friction.h>
#include <helicity_mhd/walls/wall_columns.h>
#include <helicity_mhd/walls/wall_data.h>

namespace helicity_mhd
{
namespace
{
constexpr char load_name[] = "wall velocity";

class NoSlip : public Term
{
public:
  NoSlip(LinearSolvers &solvers, const Walls &walls, const Case &problem, const double viscosity)
    : Term(solvers)
    , viscosity(viscosity)
    , moves(problem.wall_velocity && !walls.moving.empty())
    , friction(std::make_unique<WallFriction>(solvers, walls.no_slip))
    , faces(complex, walls.moving, load_quadrature(complex))
    , velocity(faces, problem.wall_velocity, problem.walls_depend_on_time)
    , curvature(faces, WallShape(complex.mesh, walls.moving))
  {}

  void prepare(Stage &stage) override
  {
    if (!moves)
      return;
    const WallSamples::Values &g = velocity.at(stage.time);
    Vector &load = stage.loads[load_name] = complex.edges.make_vector();
    double in_wall_cells = 0;
    boundary_loop(
      faces, std::tuple(), std::tuple(edge(load)), [&](const FaceBatch &face, auto &result) {
        FaceValues on_v, on_curl;
        for (std::size_t q = 0; q < face.points.size(); ++q)
        {
          const LaneVector along = face.points[q].tangential(g[face.index][q]);
          on_v[q] = WallFriction::penalty(complex, face) * along;
          on_curl[q] = cross(along, face.points[q].normal);
          in_wall_cells +=
            kernels::sum_of_lanes(face.points[q].JxW * face.thickness * dot(along, along));
        }
        decltype(curl(result)) curl_load;
        face.integrate(on_v, result);
        face.integrate(on_curl, curl_load);
        result += curl_transpose(curl_load);
      });
    stage.squared_impulse += dealii::Utilities::MPI::sum(in_wall_cells, complex.communicator());
  }

  void add_loads(const Stage &stage, const StageFields &x, const Loads &loads) const override
  {
    friction->add(-viscosity, loads.momentum, x.u);
    if (moves)
      combine(loads.momentum, viscosity, stage.loads.at(load_name));
  }

  ImplicitPart implicit_part() const override { return {0, 0, friction.get()}; }

  Balance balance_rates(const Stage &stage, const StageFields &x, Balance work) const override
  {
    double power = moves ? -local_dot(stage.loads.at(load_name), x.u) : 0;
    const WallSamples::Values &samples = velocity.at(stage.time);
    for (const FaceBatch &face : faces.batches)
      for (std::size_t q = 0; q < face.points.size(); ++q)
      {
        const LaneVector g = face.points[q].tangential(samples[face.index][q]);
        power += kernels::sum_of_lanes(
          face.points[q].JxW *
          dot(g, WallFriction::penalty(complex, face) * g - 2. * curvature.times(face, q, g)));
      }
    work.columns = {{wall_columns::energy, viscosity * power},
                    {wall_columns::cross_helicity, work.cross_helicity}};
    return work;
  }

private:
  const double viscosity;
  const bool moves;
  const std::unique_ptr<WallFriction> friction;
  const BoundaryFaces faces;
  const WallSamples velocity;
  const WallCurvature curvature;
};

struct NoSlipPlugin : BasicTermPlugin
{
  std::unique_ptr<Term>
  make(const Parameters &parameters, const Case &problem, LinearSolvers &solvers) const override
  {
    const double viscosity = 1 / parameters.physics.fluid_reynolds_number;
    const Walls walls(parameters.walls, solvers.complex.mesh.shape());
    return viscosity > 0 && !walls.no_slip.empty()
             ? std::make_unique<NoSlip>(solvers, walls, problem, viscosity)
             : nullptr;
  }
};

const Registration<NoSlipPlugin> registration("no-slip");
} // namespace
} // namespace helicity_mhd
