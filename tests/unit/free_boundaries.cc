// The loops over faces, and spaces that are free on some boundaries, against deal.II's FEValues.
#include "element.h"

#include <helicity_mhd/de_rham/field.h>
#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/mass_inverse.h>

#include <deal.II/fe/mapping_q.h>

#include <numeric>

namespace helicity_mhd::testing
{
namespace
{
/// Gives deal.II the polynomial map of one of our cells.
class CellMapping : public dealii::MappingQ<3>
{
public:
  CellMapping(const Geometry &geometry, const std::size_t cell)
    : MappingQ(geometry.degree)
  {
    for (const unsigned int i : dealii::FE_Q<3>(geometry.degree).get_poly_space_numbering())
      nodes.emplace_back(
        geometry.nodes(cell, 0)[i], geometry.nodes(cell, 1)[i], geometry.nodes(cell, 2)[i]);
    dealii::GridGenerator::general_cell(single, std::vector(nodes.begin(), nodes.begin() + 8));
  }

  dealii::Triangulation<3> single;

private:
  std::vector<dealii::Point<3>>
  compute_mapping_support_points(const dealii::Triangulation<3>::cell_iterator &) const override
  {
    return nodes;
  }

  std::vector<dealii::Point<3>> nodes;
};

class FreeBoundaries : public ::testing::TestWithParam<std::tuple<const char *, unsigned int>>
{
protected:
  void SetUp() override
  {
    mesh = make_mesh(std::get<0>(GetParam()), degree < 3 ? 1 : 0);
    for (const unsigned int id : mesh->shape().all_boundaries())
      if (id % 3 != 1)
        free.insert(id);
  }

  const unsigned int degree = std::get<1>(GetParam());
  const dealii::FE_Nedelec<3> edge_fe{degree - 1};
  const dealii::QGauss<3> quadrature{degree + 1};
  const kernels::Rule rule = kernels::gauss(static_cast<int>(degree) + 1);
  std::unique_ptr<Mesh> mesh;
  BoundarySet free;
};

TEST_P(FreeBoundaries, TheLoopOverFacesEqualsFEFaceValues)
{
  const DeRhamComplex complex(*mesh, degree, free);
  const Vector P = random_vector(complex.nodes, 1), B = random_vector(complex.faces, 2),
               u = random_vector(complex.edges, 3), v = random_vector(complex.edges, 4);
  const Field P_field(complex.nodes, P), B_field(complex.faces, B), u_field(complex.edges, u),
    v_field(complex.edges, v);

  // The integrals of (n x curl u + u / h + P x) . v, of P B . n, and of the weight alone.
  std::array<double, 3> expected{};
  const dealii::FE_Q<3> node_fe(degree);
  const dealii::FE_RaviartThomasNodal<3> face_fe(degree - 1);
  PointEvaluator points(complex.geometry, rule);
  for (std::size_t cell = 0; cell < mesh->cells().size(); ++cell)
    for (unsigned int f = 0; f < 6; ++f)
      if (free.count(mesh->cells()[cell].boundary[f]) > 0)
      {
        const CellMapping mapping(complex.geometry, cell);
        points.reinit(cell);
        std::unique_ptr<dealii::FEFaceValues<3>> at;
        const auto fit = [&](const dealii::FiniteElement<3> &fe, const Field &field) {
          Element element(fe, quadrature, mapping);
          element.values.reinit(mapping.single.begin());
          at = std::make_unique<dealii::FEFaceValues<3>>(
            mapping,
            fe,
            dealii::QGauss<2>(degree + 1),
            dealii::update_values | dealii::update_gradients | dealii::update_JxW_values |
              dealii::update_normal_vectors | dealii::update_quadrature_points);
          at->reinit(mapping.single.begin(), f);
          return element.fit(field.values(points), *at);
        };
        const auto P_h = fit(node_fe, P_field), B_h = fit(face_fe, B_field),
                   u_h = fit(edge_fe, u_field), v_h = fit(edge_fe, v_field);
        const double area =
          std::accumulate(at->get_JxW_values().begin(), at->get_JxW_values().end(), 0.);
        for (const unsigned int q : at->quadrature_point_indices())
        {
          const Tensor &n = at->normal_vector(q);
          expected[0] += (cross_product_3d(n, u_h.second[q]) +
                          area / complex.geometry.volume(cell) * u_h.first[q] +
                          P_h.first[q][0] * Tensor(at->quadrature_point(q))) *
                         v_h.first[q] * at->JxW(q);
          expected[1] += P_h.first[q][0] * (B_h.first[q] * n) * at->JxW(q);
        }
        expected[2] += area;
      }
  expected = sum_over_ranks(expected, MPI_COMM_WORLD);

  Vector on_edges = zero_like(u), on_faces = zero_like(B), on_nodes = zero_like(P);
  double area = 0;
  boundary_loop(BoundaryFaces(complex, free, rule),
                std::tuple(node(P), face(B), edge(u)),
                std::tuple(edge(on_edges), face(on_faces), node(on_nodes)),
                [&](const FaceBatch &face,
                    const auto &P,
                    const auto &B,
                    const auto &u,
                    auto &edge_load,
                    auto &face_load,
                    auto &node_load) {
                  const FaceValues P_q = face.values(P), B_q = face.values(B), u_q = face.values(u),
                                   curl_u = face.values(curl(u));
                  FaceValues a, b, c;
                  for (std::size_t q = 0; q < face.points.size(); ++q)
                  {
                    const auto &point = face.points[q];
                    a[q] = cross(point.normal, curl_u[q]) + 1 / face.thickness * u_q[q] +
                           P_q[q].x[0] * point.position;
                    b[q] = P_q[q].x[0] * point.normal;
                    c[q].x[0] = dot(B_q[q], point.normal);
                    area += kernels::sum_of_lanes(point.JxW);
                  }
                  face.integrate(a, edge_load);
                  face.integrate(b, face_load);
                  face.integrate(c, node_load);
                });
  EXPECT_GT(expected[2], 1);
  EXPECT_NEAR(dealii::Utilities::MPI::sum(area, MPI_COMM_WORLD), expected[2], 1e-12 * expected[2]);
  EXPECT_NEAR(dot(on_edges, v), expected[0], 1e-10 * on_edges.l2_norm());
  EXPECT_NEAR(dot(on_faces, B), expected[1], 1e-10 * on_faces.l2_norm());
  EXPECT_NEAR(dot(on_nodes, P), expected[1], 1e-10 * on_nodes.l2_norm());
}

TEST_P(FreeBoundaries, TheMassAndItsInverseEqualAssembledOnes)
{
  // The complex lends only its cells.
  const DeRhamComplex complex(*mesh, degree);
  const Space space(*mesh, Form::edge, degree, free);
  ASSERT_GT(space.numbering.n_global_unknowns, complex.edges.numbering.n_global_unknowns);
  const Vector u = random_vector(space, 1);
  const Field field(space, u);

  const std::size_t n = space.basis.size;
  CellValues loads(space.n_cells * n), unit(loads.size());
  PointEvaluator points(complex.geometry, rule);
  for (std::size_t cell = 0; cell < space.n_cells; ++cell)
  {
    const CellMapping mapping(complex.geometry, cell);
    Element edges(edge_fe, quadrature, mapping);
    edges.values.reinit(mapping.single.begin());
    points.reinit(cell);
    const Values u_h = edges.fit(field.values(points)).first;
    std::vector<Point> shape;
    for (std::size_t i = cell * n; i < (cell + 1) * n; unit[i++] = 0)
    {
      unit[i] = 1;
      points.values(space.basis, unit, shape);
      for (unsigned int q = 0; q < points.n_points; ++q)
        loads[i] += u_h[q] * Tensor({shape[q][0], shape[q][1], shape[q][2]}) * edges.values.JxW(q);
    }
  }
  const Vector assembled = space.assemble(loads);

  Vector load = zero_like(u), found = zero_like(u);
  operators::mass(complex, load, u);
  EXPECT_LT(relative_distance(load, assembled), 1e-11);

  MassInverse inverse(complex, space);
  for (unsigned int pass = 0; pass < 4; ++pass)
  {
    operators::mass(complex, load, found);
    combine(load, 1, assembled, -1);
    std::vector<EdgeSystem> system{{found, load}};
    inverse.improve(system, 1e-4);
  }
  EXPECT_LT(relative_distance(found, u), 1e-10);

  // The trace is zero exactly where the space is constrained.
  for (const unsigned int id : mesh->shape().all_boundaries())
  {
    double trace = 0;
    boundary_loop(BoundaryFaces(complex, {id}, rule),
                  std::tuple(edge(u)),
                  std::tuple(),
                  [&](const FaceBatch &face, const auto &u) {
                    const FaceValues u_q = face.values(u);
                    for (std::size_t q = 0; q < face.points.size(); ++q)
                      trace += kernels::sum_of_lanes(
                        face.points[q].JxW * dot(u_q[q], face.points[q].tangential(u_q[q])));
                  });
    EXPECT_EQ(dealii::Utilities::MPI::sum(trace, MPI_COMM_WORLD) > 1e-10, free.count(id) > 0) << id;
  }
}

INSTANTIATE_TEST_SUITE_P(CurvedAndRefined,
                         FreeBoundaries,
                         ::testing::Values(std::tuple("turned", 1U),
                                           std::tuple("slab", 2U),
                                           std::tuple("cylinder", 1U),
                                           std::tuple("cylinder", 2U),
                                           std::tuple("ball", 3U)),
                         name_of_case);
} // namespace
} // namespace helicity_mhd::testing
