// The force on each named wall, at the step's last stage. That of the fluid is the integral of
//
//   p n + (n x curl u + 4 p^2 / h (u - g)_t) / Re
//
// where only no-slip walls have the last term, and slip walls have -2 S u for n x curl u. That of
// the field is the integral of c (|B|^2 n / 2 - (B . n) B).
#include <helicity_mhd/diagnostics/diagnostic.h>
#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/solvers/wall_friction.h>
#include <helicity_mhd/walls/wall_data.h>

namespace helicity_mhd
{
namespace
{
class WallForces
{
public:
  WallForces(Scheme &scheme, const Integrator &integrator)
    : scheme(scheme)
    , integrator(integrator)
    , shape(scheme.complex.mesh.shape())
    , faces(scheme.complex, shape.all_boundaries(), load_quadrature(scheme.complex))
    , velocity(faces,
               scheme.problem.wall_velocity,
               scheme.problem.walls_depend_on_time,
               scheme.walls.moving)
    , outside(faces,
              scheme.problem.outside_field,
              scheme.problem.walls_depend_on_time,
              scheme.walls.pseudo_vacuum)
    , curvature(faces, WallShape(scheme.complex.mesh, scheme.walls.slip))
  {}

  void add_columns(const BlockVector &state, const double time, Columns &columns) const
  {
    const std::vector<double> sums = integrator.last_stage()
                                       ? integrate(*integrator.last_stage())
                                       : integrate(integrator.solve_instant(state, time));
    for (const std::string &name : shape.names())
      for (unsigned int k = 0; k < 6; ++k)
      {
        double sum = 0;
        for (const unsigned int id : shape.boundaries_named(name))
          sum += sums[6 * id + k];
        columns.emplace_back((k < 3 ? "force_" : "magnetic_force_") + ("xyz"[k % 3] + ("_" + name)),
                             sum);
      }
  }

private:
  /// For each boundary id, the two forces.
  std::vector<double> integrate(const Stage &stage) const
  {
    const Walls &walls = scheme.walls;
    const WallSamples::Values &g = velocity.at(stage.time), &B_outside = outside.at(stage.time);
    const Vector P = scheme.total_pressure(stage);
    std::vector<double> sums(6 * shape.boundary_names.size());
    boundary_loop(
      faces,
      std::tuple(edge(velocity_of(stage.values)),
                 edge(magnetic_part_of(stage.values)),
                 face(scheme.harmonic.field),
                 node(P)),
      std::tuple(),
      [&](const FaceBatch &face,
          const auto &u,
          const auto &A,
          const auto &B_harmonic,
          const auto &P) {
        const FaceValues u_q = face.values(u), curl_u = face.values(curl(u)),
                         B_q = face.values(B_harmonic + curl(A)), P_q = face.values(P);
        const auto is_on = [&](const BoundarySet &set) { return set.count(face.boundary) > 0; };
        LaneVector of_fluid{}, of_field{};
        for (std::size_t q = 0; q < face.points.size(); ++q)
        {
          const FaceBatch::QuadraturePoint &point = face.points[q];
          const LaneVector &n = point.normal;
          LaneVector stress =
            is_on(walls.slip) ? -2. * curvature.times(face, q, u_q[q]) : cross(n, curl_u[q]);
          if (is_on(walls.no_slip))
            stress = stress + WallFriction::penalty(scheme.complex, face) *
                                point.tangential(u_q[q] - g[face.index][q]);
          of_fluid = of_fluid + point.JxW * ((P_q[q].x[0] - dot(u_q[q], u_q[q]) / 2) * n +
                                             scheme.viscosity * stress);

          const LaneVector B = is_on(walls.pseudo_vacuum)
                                 ? B_q[q] + point.tangential(B_outside[face.index][q] - B_q[q])
                                 : B_q[q];
          of_field = of_field + scheme.coupling * point.JxW * (dot(B, B) / 2 * n - dot(B, n) * B);
        }
        for (unsigned int d = 0; d < 3; ++d)
        {
          sums[6 * face.boundary + d] += kernels::sum_of_lanes(of_fluid.x[d]);
          sums[6 * face.boundary + 3 + d] += kernels::sum_of_lanes(of_field.x[d]);
        }
      });
    return sum_over_ranks(sums, scheme.complex.communicator());
  }

  Scheme &scheme;
  const Integrator &integrator;
  const Shape &shape;
  const BoundaryFaces faces;
  const WallSamples velocity, outside;
  const WallCurvature curvature;
};

struct WallForcesPlugin : DiagnosticPlugin
{
  bool wanted = false;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Diagnostics");
    table.add("Wall forces",
              wanted,
              "Reports the forces of the fluid and of the field on each named wall.");
  }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    conflicts.add_if(wanted && parameters.discretization.scheme !=
                                 Parameters::Discretization::Scheme::conservative,
                     {"Diagnostics/Wall forces", "Discretization/Scheme"},
                     "only the conservative scheme reports them");
  }

  Diagnostic make(const Parameters &, Scheme &scheme, const Integrator &integrator) const override
  {
    if (!wanted)
      return nullptr;
    return [forces = std::make_shared<WallForces>(scheme, integrator)](
             const BlockVector &state, const double time, const Invariants &, Columns &columns) {
      forces->add_columns(state, time, columns);
    };
  }
};

const Registration<WallForcesPlugin> registration("wall forces", 50);
} // namespace
} // namespace helicity_mhd
