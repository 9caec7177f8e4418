#include <helicity_mhd/adaptivity/indicators.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/walls/closed_walls.h>
#include <helicity_mhd/walls/vacuum.h>

namespace helicity_mhd
{
namespace
{
/// A gradient below this share of the field over a cell's width is round-off.
constexpr double least_slope = 1e-10;

/// A further field on the nodes is continuous, so the jumps of its gradient count. The weight gives
/// that gradient the norm of the flow and the magnetic field together.
std::vector<std::pair<Field, double>> weighted_scalars(Scheme &scheme, const BlockVector &state)
{
  const DeRhamComplex &complex = scheme.complex;
  std::vector<std::pair<Field, double>> scalars;
  for (const NamedField &field : scheme.field_list().with(NamedField::Role::further))
    if (field.space->basis.form == Form::node)
    {
      const Vector &T = state.block(field.name);
      Vector load = zero_like(T);
      operators::laplace(complex, load, T);
      const std::vector<double> sizes = scheme.field_list().products(state, state);
      const double squared_slope = dot(load, T),
                   energy = sizes[FieldList::flow] + sizes[FieldList::magnetic];
      operators::mass(complex, load, T);
      if (squared_slope >
          least_slope * least_slope * complex.geometry.squared_grid_number() * dot(load, T))
        scalars.emplace_back(Field(*field.space, T),
                             std::sqrt((energy > 0 ? energy : 1) / squared_slope));
    }
  return scalars;
}
} // namespace

std::vector<double> field_jump_indicator(Scheme &scheme, const BlockVector &state)
{
  // Each cell offers a component of a field as a load on the face functions, signed like its outer
  // normal. Assembly then sums to the jumps, across ranks, hanging faces and periodic boundaries.
  const DeRhamComplex &complex = scheme.complex;
  const Space &faces = complex.faces;
  const Fields fields = scheme.fields(state, false);
  const kernels::Rule across = kernels::gauss(static_cast<int>(complex.degree));

  struct Sample
  {
    unsigned int coefficient, point, face, bit;
    double weight;
  };
  std::vector<Sample> samples;
  const auto &cells = complex.mesh.cells();
  const std::vector<std::pair<Field, double>> scalars = weighted_scalars(scheme, state);
  std::vector<CellValues> loads(6 + 3 * scalars.size(),
                                CellValues(faces.n_cells * faces.basis.size));
  for (unsigned int d = 0; d < 3; ++d)
  {
    std::array<kernels::Rule, 3> rules{{across, across, across}};
    rules[d] = {2, {0, 1}, {-1, 1}};
    PointEvaluator points(complex.geometry, rules);
    for (unsigned int i = 0, q = 0; i < faces.basis.size; ++i)
      if (const Entity entity = faces.basis.entity(i);
          entity.dimension() == 2 && entity.face() / 2 == d)
      {
        samples.push_back({i, q, entity.face(), entity.bit(), points.weight(q)});
        ++q;
      }

    for (std::size_t cell = 0; cell < faces.n_cells; ++cell)
    {
      points.reinit(cell);
      const auto &u = fields.velocity.values(points), &B = fields.magnetic_field.values(points);
      std::vector<const std::vector<Point> *> slopes;
      slopes.reserve(scalars.size());
      for (const auto &scalar : scalars)
        slopes.push_back(&scalar.first.gradients(points));
      // A closed wall has unknowns, but no other side to jump from.
      for (const Sample &sample : samples)
        if (sample.face / 2 == d && cells[cell].boundary[sample.face] == OwnedCell::no_boundary)
          for (unsigned int c = 0; c < 3; ++c)
          {
            const std::size_t place = cell * faces.basis.size + sample.coefficient;
            loads[c][place] = scheme.is_flow_given() ? 0 : sample.weight * u[sample.point][c];
            loads[3 + c][place] = sample.weight * std::sqrt(scheme.coupling) * B[sample.point][c];
            for (std::size_t k = 0; k < scalars.size(); ++k)
              loads[6 + 3 * k + c][place] =
                sample.weight * scalars[k].second * (*slopes[k])[sample.point][c];
          }
    }
  }

  // A coarse face's sums are divided by its weights, and reach its four children as a flux would.
  CellValues weights(loads[0].size());
  for (std::size_t cell = 0; cell < faces.n_cells; ++cell)
    for (const Sample &sample : samples)
      if (!(cells[cell].hanging & sample.bit))
        weights[cell * faces.basis.size + sample.coefficient] = std::abs(sample.weight);
  Vector inverse_weights = operators::reciprocal(faces.from_cells(weights));
  for (double &weight : inverse_weights)
    weight = std::abs(weight);

  std::vector<double> result(faces.n_cells);
  for (const CellValues &load : loads)
  {
    Vector sums = faces.assemble(load);
    sums.scale(inverse_weights);
    const CellValues jumps = faces.to_cells(sums);
    for (std::size_t cell = 0; cell < faces.n_cells; ++cell)
      for (const Sample &sample : samples)
      {
        const bool hanging = cells[cell].hanging & sample.bit;
        const double jump = (hanging ? 4 : 1) * jumps[cell * faces.basis.size + sample.coefficient];
        result[cell] += complex.geometry.volume(cell) * std::abs(sample.weight) * jump * jump / 6;
      }
  }
  return result;
}

std::vector<double> current_indicator(Scheme &scheme, const BlockVector &state, const double time)
{
  const DeRhamComplex &complex = scheme.complex;
  Vector B_load = complex.faces.make_vector(), j_load = complex.edges.make_vector();
  operators::face_mass(
    complex, B_load, magnetic_field(complex, scheme.harmonic, magnetic_part_of(state)));
  operators::curl_transpose(complex, j_load, B_load);
  // Along a conducting wall that load would also hold the wall's own current.
  Subspace &interior = scheme.projection.interior;
  combine(j_load, 1, outside_current(scheme, time));
  const Vacuum &vacuum = *scheme.vacuum();
  vacuum.add_current(1, j_load, vacuum.moments(magnetic_part_of(state), scheme.harmonic.field));
  const Field current(interior.complex.edges, interior.solvers.project(interior.part(j_load)));

  std::vector<double> result;
  for_each_cell(complex.geometry, complex.degree + 1, [&](PointEvaluator &points) {
    const auto &j = current.values(points);
    double sum = 0;
    for (unsigned int q = 0; q < points.n_points; ++q)
      sum += dot(j[q], j[q]) * points.JxW(q);
    const std::size_t cell = result.size();
    result.push_back(sum * std::pow(complex.geometry.volume(cell), 2. / 3));
  });
  return result;
}

std::vector<double> formula_indicator(const Mesh &mesh, const Formula &formula, const double time)
{
  std::vector<double> result;
  for (const OwnedCell &cell : mesh.cells())
    result.push_back(formula.value(mesh.position(cell, {{0.5, 0.5, 0.5}}), time));
  return result;
}
} // namespace helicity_mhd
