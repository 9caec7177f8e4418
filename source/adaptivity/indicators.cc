#include <helicity_mhd/adaptivity/indicators.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/walls/closed_walls.h>

namespace helicity_mhd
{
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
    unsigned int coefficient, point;
    double weight;
  };
  std::vector<Sample> samples[3];
  std::vector<CellValues> loads(6, CellValues(faces.n_cells * faces.basis.size));
  for (int d = 0; d < 3; ++d)
  {
    std::array<kernels::Rule, 3> rules{{across, across, across}};
    rules[d] = {2, {0, 1}, {-1, 1}};
    PointEvaluator points(complex.geometry, rules);
    for (unsigned int i = 0, q = 0; i < faces.basis.size; ++i)
      if (faces.basis.index(i).component == d && faces.basis.entity(i).dimension() == 2)
      {
        samples[d].push_back({i, q, points.weight(q)});
        ++q;
      }

    for (std::size_t cell = 0; cell < faces.n_cells; ++cell)
    {
      points.reinit(cell);
      const auto &u = fields.velocity.values(points), &B = fields.magnetic_field.values(points);
      // A closed wall has unknowns, but no other side to jump from.
      const auto &boundary = complex.mesh.cells()[cell].boundary;
      for (const Sample &sample : samples[d])
        for (unsigned int c = 0; c < 3 && boundary[faces.basis.entity(sample.coefficient).face()] ==
                                            OwnedCell::no_boundary;
             ++c)
        {
          const double weight = sample.weight;
          loads[c][cell * faces.basis.size + sample.coefficient] =
            scheme.is_flow_given() ? 0 : weight * u[sample.point][c];
          loads[3 + c][cell * faces.basis.size + sample.coefficient] =
            weight * std::sqrt(scheme.coupling) * B[sample.point][c];
        }
    }
  }

  // A coarse face's sums are divided by its weights, and reach its four children as a flux would.
  CellValues weights(loads[0].size());
  for (std::size_t cell = 0; cell < faces.n_cells; ++cell)
    for (const auto &list : samples)
      for (const Sample &sample : list)
        if (!(complex.mesh.cells()[cell].hanging & faces.basis.entity(sample.coefficient).bit()))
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
      for (const auto &list : samples)
        for (const Sample &sample : list)
        {
          const bool hanging =
            complex.mesh.cells()[cell].hanging & faces.basis.entity(sample.coefficient).bit();
          const double jump =
            (hanging ? 4 : 1) * jumps[cell * faces.basis.size + sample.coefficient];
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
  const Field current(interior.complex.edges, interior.solvers.project(interior.part(j_load)));

  std::vector<double> result(complex.geometry.n_cells);
  PointEvaluator points(complex.geometry, kernels::gauss(static_cast<int>(complex.degree) + 1));
  for (std::size_t cell = 0; cell < result.size(); ++cell)
  {
    points.reinit(cell);
    const auto &j = current.values(points);
    for (unsigned int q = 0; q < points.n_points; ++q)
      result[cell] += dot(j[q], j[q]) * points.JxW(q);
    result[cell] *= std::pow(complex.geometry.volume(cell), 2. / 3);
  }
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
