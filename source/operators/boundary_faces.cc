#include <helicity_mhd/de_rham/point_evaluator.h>
#include <helicity_mhd/operators/boundary_faces.h>

#include <map>

namespace helicity_mhd
{
using namespace kernels;

namespace
{
void add_cell(FaceBatch &batch,
              const std::uint32_t cell,
              PointEvaluator &points,
              const Geometry &geometry)
{
  const std::size_t lane = batch.cells.size();
  const unsigned int d = batch.face / 2;
  batch.cells.push_back(cell);
  points.reinit(cell);
  double area = 0;
  for (unsigned int q = 0; q < points.n_points; ++q)
  {
    FaceBatch::QuadraturePoint &point = batch.points[q];
    const double length = coordinates::norm(points.normals(q)[d]);
    point.position.set_lane(lane, points.position(q));
    point.normal.set_lane(lane, (batch.face % 2 == 1 ? 1 : -1) / length * points.normals(q)[d]);
    area += point.JxW[lane] = points.weight(q) * length;
    for (unsigned int c = 0; c < 3; ++c)
    {
      point.covariant[c].set_lane(lane, 1 / points.determinant(q) * points.normals(q)[c]);
      point.contravariant[c].set_lane(lane, 1 / points.determinant(q) * points.tangents(q)[c]);
    }
  }
  batch.thickness[lane] = geometry.volume(cell) / area;
}
} // namespace

BoundaryFaces::BoundaryFaces(const DeRhamComplex &complex,
                             const BoundarySet &boundaries,
                             const Rule &rule)
  : complex(complex)
{
  const auto p = static_cast<int>(complex.degree);
  const Rule ends{2, {0, 1}};
  const auto tables = std::make_shared<const FaceBatch::Tables>(
    FaceBatch::Tables{p,
                      rule,
                      {interpolation(gauss(p), rule), interpolation(gauss_lobatto(p + 1), rule)},
                      {interpolation(gauss(p), ends), interpolation(gauss_lobatto(p + 1), ends)}});

  for (unsigned int face = 0; face < 6; ++face)
  {
    std::array<Rule, 3> rules{{rule, rule, rule}};
    rules[face / 2] = {1, {ends.points[face % 2]}, {1}};
    PointEvaluator points(complex.geometry, rules);

    std::map<unsigned int, std::size_t> open_batch;
    for (std::uint32_t cell = 0; cell < complex.geometry.n_cells; ++cell)
      if (const unsigned int id = complex.mesh.cells()[cell].boundary[face];
          boundaries.count(id) > 0)
      {
        if (open_batch.count(id) == 0 || batches[open_batch[id]].cells.size() == width_of<Lanes>)
        {
          open_batch[id] = batches.size();
          FaceBatch &batch = batches.emplace_back();
          batch.index = open_batch[id];
          batch.boundary = id;
          batch.face = face;
          batch.points.resize(points.n_points);
          batch.thickness = Lanes{} + 1;
          batch.tables = tables;
        }
        add_cell(batches[open_batch[id]], cell, points, complex.geometry);
      }
  }
}

Point FaceBatch::reference_point(const std::size_t q) const
{
  const Rule &rule = tables->rule;
  const unsigned int d = face / 2;
  Point x;
  x[d] = face % 2;
  x[d == 0 ? 1 : 0] = rule.points[q % rule.size];
  x[d == 2 ? 1 : 2] = rule.points[q / rule.size];
  return x;
}

/// From one component's coefficients to its values at the points, one direction at a time. The
/// transpose goes back.
template <bool transpose>
void FaceBatch::apply(const Form form,
                      const int component,
                      Lanes *coefficients,
                      Lanes *at_points) const
{
  const int d = static_cast<int>(face / 2), a = d == 0 ? 1 : 0, b = d == 2 ? 1 : 2;
  const int p = tables->degree, n = tables->rule.size;
  const int size[3] = {
    extent(form, p, component, 0), extent(form, p, component, 1), extent(form, p, component, 2)};
  const int stride[3] = {1, size[0], size[0] * size[1]};
  const double *normal = tables->at_ends[is_continuous(form, component, d)].entry[face % 2];
  const Matrix1D &along_a = tables->at_points[is_continuous(form, component, a)],
                 &along_b = tables->at_points[is_continuous(form, component, b)];

  Lanes half[max_degree + 1][max_points];
  for (int j = 0; j < size[b] && transpose; ++j)
    for (int r = 0; r < n; ++r)
    {
      Lanes sum{};
      for (int s = 0; s < n; ++s)
        sum += along_b.entry[s][j] * at_points[r + n * s];
      half[j][r] = sum;
    }

  for (int j = 0; j < size[b]; ++j)
  {
    if (!transpose)
      std::fill_n(half[j], n, Lanes{});
    for (int i = 0; i < size[a]; ++i)
    {
      Lanes *line = coefficients + i * stride[a] + j * stride[b];
      Lanes sum{};
      if constexpr (transpose)
      {
        for (int r = 0; r < n; ++r)
          sum += along_a.entry[r][i] * half[j][r];
        for (int k = 0; k < size[d]; ++k, line += stride[d])
          *line = normal[k] * sum;
      }
      else
      {
        for (int k = 0; k < size[d]; ++k, line += stride[d])
          sum += normal[k] * *line;
        for (int r = 0; r < n; ++r)
          half[j][r] += along_a.entry[r][i] * sum;
      }
    }
  }

  for (int s = 0; s < n && !transpose; ++s)
    for (int r = 0; r < n; ++r)
    {
      Lanes sum{};
      for (int j = 0; j < size[b]; ++j)
        sum += along_b.entry[s][j] * half[j][r];
      at_points[r + n * s] = sum;
    }
}

void FaceBatch::evaluate(const Form form, const Lanes *coefficients, FaceValues &result) const
{
  Lanes pulled_back[3][max_points * max_points];
  const std::size_t size = component_size(form, tables->degree);
  for (int c = 0; c < n_components(form); ++c)
    apply<false>(form, c, const_cast<Lanes *>(coefficients) + c * size, pulled_back[c]);
  for (std::size_t q = 0; q < points.size(); ++q)
    if (const LaneVector *frame =
          form == Form::edge ? points[q].covariant : points[q].contravariant;
        form == Form::node)
      result[q] = {{pulled_back[0][q], Lanes{}, Lanes{}}};
    else
      result[q] =
        pulled_back[0][q] * frame[0] + pulled_back[1][q] * frame[1] + pulled_back[2][q] * frame[2];
}

void FaceBatch::integrate(const Form form, const FaceValues &integrand, Lanes *load) const
{
  Lanes pulled_back[max_points * max_points];
  const std::size_t size = component_size(form, tables->degree);
  for (int c = 0; c < n_components(form); ++c)
  {
    for (std::size_t q = 0; q < points.size(); ++q)
      pulled_back[q] =
        points[q].JxW *
        (form == Form::node
           ? integrand[q].x[0]
           : dot(integrand[q],
                 (form == Form::edge ? points[q].covariant : points[q].contravariant)[c]));
    apply<true>(form, c, load + c * size, pulled_back);
  }
}

Vector face_diagonal(const BoundaryFaces &faces, const Space &space, const FaceWeight &value)
{
  const NodalBasis &basis = space.basis;
  std::array<std::vector<double>, 6> integrals;
  for (int f = 0; f < 6; ++f)
    for (unsigned int i = 0; i < basis.size; ++i)
    {
      const kernels::TensorIndex at = basis.index(i);
      double &integral =
        integrals[f].emplace_back(static_cast<int>(basis.entity(i).place[f / 2]) == f % 2 ? 1 : 0);
      for (int d = 0; d < 3 && integral != 0; ++d)
        if (const kernels::Rule &nodes = basis.nodes(at.component, d); d != f / 2)
          integral *= kernels::mass_matrix(nodes, nodes).entry[at.along[d]][at.along[d]];
    }

  CellValues diagonals(space.n_cells * basis.size);
  for (const FaceBatch &face : faces.batches)
    for (std::size_t lane = 0; lane < face.cells.size(); ++lane)
      for (unsigned int i = 0; i < basis.size; ++i)
        if (integrals[face.face][i] != 0)
          diagonals[face.cells[lane] * basis.size + i] +=
            integrals[face.face][i] * value(face, lane, basis.index(i).component);
  return space.assemble_diagonal(diagonals);
}
} // namespace helicity_mhd
