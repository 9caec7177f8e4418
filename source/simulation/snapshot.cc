#include <helicity_mhd/simulation/snapshot.h>

namespace helicity_mhd
{
void write_snapshot(TimeSeries &series, const Simulation &simulation)
{
  Scheme &scheme = simulation.scheme();
  Fields fields = scheme.fields(simulation.state, true);
  scheme.add_derived_fields(
    simulation.integrator().solve_instant(simulation.state, simulation.clock.time), fields);

  Snapshot snapshot;
  snapshot.degree = velocity_of(simulation.state).space().basis.degree;
  snapshot.n_cells = scheme.complex.geometry.n_cells;
  snapshot.fields = {{"velocity", 3},
                     {"magnetic_field", 3},
                     {"vorticity", 3},
                     {"current", 3},
                     {"electric_field", 3},
                     {"vector_potential", 3},
                     {"total_pressure", 1},
                     {"pressure", 1},
                     {"helicity_density", 1}};
  std::vector<std::pair<Field, unsigned int>> further;
  for (const NamedField &field : scheme.field_list().with(NamedField::Role::further))
  {
    const unsigned int n_components = kernels::n_components(field.space->basis.form);
    snapshot.fields.push_back({field.name, n_components});
    further.emplace_back(Field(*field.space, simulation.state.block(field.name)), n_components);
  }

  PointEvaluator points(scheme.complex.geometry,
                        kernels::equidistant(static_cast<int>(snapshot.degree) + 1));
  snapshot.sample_cell = [&](const std::size_t cell, double *coordinates, double *values) {
    points.reinit(cell);
    const auto put = [&](double *&out, const auto &value) {
      for (unsigned int q = 0; q < points.n_points; ++q)
        *out++ = value(q);
    };
    const auto put_field = [&](const std::vector<Point> &field, const unsigned int n_components) {
      for (unsigned int d = 0; d < n_components; ++d)
        put(values, [&](const unsigned int q) { return field[q][d]; });
    };
    for (unsigned int d = 0; d < 3; ++d)
      put(coordinates, [&](const unsigned int q) { return points.position(q)[d]; });

    const auto &u = fields.velocity.values(points), &B = fields.magnetic_field.values(points);
    const auto &A = fields.vector_potential.values(points),
               &P = fields.total_pressure.values(points);
    const auto &omega = fields.vorticity.values(points), &j = fields.current.values(points),
               &E = fields.electric_field.values(points);
    for (const auto *field : {&u, &B, &omega, &j, &E, &A})
      put_field(*field, 3);
    put_field(P, 1);
    put(values, [&](const unsigned int q) { return P[q][0] - dot(u[q], u[q]) / 2; });
    put(values, [&](const unsigned int q) { return dot(A[q], B[q]); });
    for (const auto &[field, n_components] : further)
      put_field(field.values(points), n_components);
  };
  series.write(simulation.clock.step, simulation.clock.time, snapshot);
}
} // namespace helicity_mhd
