// The force on each named wall, and its torque about the origin, at the step's last stage. The
// fluid's is the integral of
//
//   p n + (n x curl u + 2 S u + 2 n div_s u + 4 p^2 / h (u - g)_t) / Re
//
// with the shape operator S and the divergence along the wall. Only no-slip walls have the last
// term, and there u stands for g. Slip walls have only 2 n div_s u, which by parts is -2 S u,
// with the further torque 2 n x u. The field's is the integral of c (|B|^2 n / 2 - (B . n) B).
#include <helicity_mhd/base/collective.h>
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
              scheme.walls.outlets())
    , curvature(faces, WallShape(scheme.complex.mesh, scheme.walls.closed))
  {}

  void add_columns(const BlockVector &state, const double time, Columns &columns) const
  {
    const std::vector<double> sums = integrator.last_stage()
                                       ? integrate(*integrator.last_stage())
                                       : integrate(integrator.solve_instant(state, time));
    const char *const titles[] = {"force_", "magnetic_force_", "torque_", "magnetic_torque_"};
    for (const unsigned int first : {0, 6})
      for (const std::string &name : shape.names())
        for (unsigned int k = first; k < first + 6; ++k)
        {
          double &sum =
            columns.emplace_back(titles[k / 3] + ("xyz"[k % 3] + ("_" + name)), 0).second;
          for (const unsigned int id : shape.boundaries_named(name))
            sum += sums[n_sums * id + k];
        }
  }

private:
  static constexpr std::size_t n_sums = 12;

  /// div_s g at the points of the moving walls, by central differences.
  const std::vector<std::vector<Lanes>> &spreading(const double time) const
  {
    // Near the cube root of round-off, which balances that against the error of the difference.
    constexpr double relative_step = 1e-5;
    const Case::VectorFunction &g = scheme.problem.wall_velocity;
    if (!divergences.empty() && !scheme.problem.walls_depend_on_time)
      return divergences;
    // Never empty, since all ranks must agree on whether it is known.
    divergences.assign(faces.batches.size() + 1, {});
    on_all_ranks(scheme.complex.communicator(), [&] {
      for (const FaceBatch &face : faces.batches)
      {
        divergences[face.index].resize(face.points.size());
        for (std::size_t q = 0;
             q < face.points.size() && g && scheme.walls.moving.count(face.boundary) > 0;
             ++q)
          for (std::size_t lane = 0; lane < face.cells.size(); ++lane)
          {
            const FaceBatch::QuadraturePoint &point = face.points[q];
            const Point x = point.position.in_lane(lane),
                        along = point.contravariant[(face.face / 2 + 1) % 3].in_lane(lane);
            const double h = relative_step * face.thickness[lane];
            for (const Point &direction : {along, cross(point.normal.in_lane(lane), along)})
            {
              const Point t = 1 / coordinates::norm(direction) * direction;
              divergences[face.index][q][lane] +=
                dot(t, g(x + h * t, time) - g(x - h * t, time)) / (2 * h);
            }
          }
      }
    });
    return divergences;
  }

  /// For each boundary id, the two forces and the two torques.
  std::vector<double> integrate(const Stage &stage) const
  {
    const Walls &walls = scheme.walls;
    const WallSamples::Values &g = velocity.at(stage.time), &B_outside = outside.at(stage.time);
    const Vector P = scheme.total_pressure(stage);
    const std::vector<std::vector<Lanes>> &div_g = spreading(stage.time);
    std::vector<double> sums(n_sums * shape.boundary_names.size());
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
        std::array<LaneVector, 4> totals{};
        for (std::size_t q = 0; q < face.points.size(); ++q)
        {
          const FaceBatch::QuadraturePoint &point = face.points[q];
          const LaneVector &n = point.normal;
          LaneVector stress =
            is_on(walls.slip) ? -2. * curvature.times(face, q, u_q[q]) : cross(n, curl_u[q]);
          if (is_on(walls.no_slip))
            stress = stress +
                     WallFriction::penalty(scheme.complex, face) *
                       point.tangential(u_q[q] - g[face.index][q]) +
                     2. * (curvature.times(face, q, g[face.index][q]) + div_g[face.index][q] * n);
          const LaneVector of_fluid =
            point.JxW * ((P_q[q].x[0] - dot(u_q[q], u_q[q]) / 2) * n + scheme.viscosity * stress);

          const LaneVector B = is_on(walls.pseudo_vacuum) && !is_on(walls.vacuum)
                                 ? B_q[q] + point.tangential(B_outside[face.index][q] - B_q[q])
                                 : B_q[q];
          const LaneVector of_field =
            scheme.coupling * point.JxW * (dot(B, B) / 2 * n - dot(B, n) * B);
          if (is_on(walls.slip))
            totals[2] = totals[2] + 2 * scheme.viscosity * point.JxW * cross(n, u_q[q]);
          totals = {{totals[0] + of_fluid,
                     totals[1] + of_field,
                     totals[2] + cross(point.position, of_fluid),
                     totals[3] + cross(point.position, of_field)}};
        }
        for (std::size_t k = 0; k < n_sums; ++k)
          sums[n_sums * face.boundary + k] += kernels::sum_of_lanes(totals[k / 3].x[k % 3]);
      });
    return sum_over_ranks(sums, scheme.complex.communicator());
  }

  Scheme &scheme;
  const Integrator &integrator;
  const Shape &shape;
  const BoundaryFaces faces;
  const WallSamples velocity, outside;
  const WallCurvature curvature;
  mutable std::vector<std::vector<Lanes>> divergences;
};

struct WallForcesPlugin : DiagnosticPlugin
{
  bool wanted = false;

  void declare_parameters(ParameterTable &table, Parameters &) override
  {
    table.begin_section("Diagnostics");
    table.add("Wall forces",
              wanted,
              "Reports the forces and torques of the fluid and of the field on each named wall.");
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
