// Each matrix-free operator against matrices assembled with deal.II's own elements and FEValues.
#include "element.h"

#include <helicity_mhd/de_rham/field.h>
#include <helicity_mhd/mesh/triangulation.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/operators/single_precision.h>

#include <numeric>

namespace helicity_mhd::testing
{
namespace
{
class Operators : public ::testing::TestWithParam<std::tuple<const char *, unsigned int>>
{};

TEST_P(Operators, EqualThoseOfFEValues)
{
  const auto [name, degree] = GetParam();
  Parameters::Mesh parameters = mesh_parameters("box");
  parameters.cells = {2, 2, degree < 3 ? 3U : 1U};
  Shape shape = make_shape(on_mesh(parameters));
  const bool distorted = name == std::string("distorted");
  for (Point &x : shape.coarse.vertices)
    x =
      x + (distorted ? 0.15 : 0) *
            Point{std::sin(3 * x[1] + x[2]), std::cos(x[0] + 2 * x[2]), std::sin(x[0] * x[1] + 1)};
  Mesh mesh(shape, MPI_COMM_WORLD);
  if (degree < 3)
    mesh.adapt(random_changes(mesh, 1, 0.2));
  const DeRhamComplex complex(mesh, degree);

  const Vector P = random_vector(complex.nodes, 1), Q = random_vector(complex.nodes, 2),
               B = random_vector(complex.faces, 3), C = random_vector(complex.faces, 4);
  const Vector u = random_vector(complex.edges, 5), v = random_vector(complex.edges, 6),
               w = random_vector(complex.edges, 7);
  const std::vector<Field> fields{{complex.nodes, P},
                                  {complex.nodes, Q},
                                  {complex.faces, B},
                                  {complex.faces, C},
                                  {complex.edges, u},
                                  {complex.edges, v},
                                  {complex.edges, w}};

  // The metric terms are defined by degree + 1 points; the others are exact.
  const dealii::FE_Q<3> node_fe(degree);
  const dealii::FE_Nedelec<3> edge_fe(degree - 1);
  const auto face_fe = degree < 3 ? dealii::FE_RaviartThomas<3>(degree - 1).clone()
                                  : dealii::FE_RaviartThomasNodal<3>(degree - 1).clone();
  std::array<double, 7> expected{};
  for (const bool with_metric : {true, false})
  {
    const unsigned int n = with_metric ? degree + 1 : 3 * degree / 2 + 1;
    const dealii::QGauss<3> quadrature(n);
    PointEvaluator points(complex.geometry, kernels::gauss(static_cast<int>(n)));
    for (std::size_t cell = 0; cell < mesh.cells().size(); ++cell)
    {
      std::vector<dealii::Point<3>> vertices;
      for (unsigned int k = 0; k < 8; ++k)
      {
        const Point x =
          mesh.position(mesh.cells()[cell], {1. * (k & 1U), 1. * (k >> 1 & 1U), 1. * (k >> 2)});
        vertices.emplace_back(x[0], x[1], x[2]);
      }
      dealii::Triangulation<3> single;
      dealii::GridGenerator::general_cell(single, vertices);
      // Made anew, or deal.II would take this cell for a translation of the last.
      Element nodes(node_fe, quadrature), edges(edge_fe, quadrature), faces(*face_fe, quadrature);
      for (Element *element : {&nodes, &edges, &faces})
        element->values.reinit(single.begin());
      points.reinit(cell);

      const auto fit = [&](const unsigned int k) {
        return (k < 2 ? nodes : k < 4 ? faces : edges).fit(fields[k].values(points));
      };
      const auto B_h = fit(2), u_h = fit(4), v_h = fit(5);
      if (with_metric)
      {
        const Values grad_Q = fit(1).second;
        expected[0] += edges.integral(u_h.first, v_h.first);
        expected[1] += edges.integral(B_h.first, fit(3).first);
        expected[2] += edges.integral(u_h.second, v_h.second);
        expected[3] += edges.integral(fit(0).second, grad_Q);
        expected[4] += edges.integral(u_h.first, grad_Q);
      }
      else
      {
        Values product = fit(6).first;
        for (std::size_t q = 0; q < product.size(); ++q)
          product[q] = cross_product_3d(u_h.first[q], product[q]);
        expected[5] += edges.integral(B_h.first, v_h.first);
        expected[6] += edges.integral(product, v_h.first);
      }
    }
  }
  expected = sum_over_ranks(expected, MPI_COMM_WORLD);

  const auto check = [&](const unsigned int k, const Vector &test, const auto &apply) {
    Vector load = zero_like(test);
    apply(load);
    EXPECT_NEAR(dot(load, test), expected[k], 1e-11 * load.l2_norm()) << "operator " << k;
  };
  check(0, v, [&](Vector &load) { operators::mass(complex, load, u); });
  check(1, C, [&](Vector &load) { operators::face_mass(complex, load, B); });
  check(2, v, [&](Vector &load) { operators::mass_and_curl_curl(complex, 0, 1, load, u); });
  check(3, Q, [&](Vector &load) { operators::laplace(complex, load, P); });
  check(4, Q, [&](Vector &load) { operators::weak_divergence(complex, load, u); });
  check(5, v, [&](Vector &load) { operators::pairing(complex, load, B); });
  check(6, v, [&](Vector &load) {
    cell_loop(complex,
              std::tuple(edge(u), edge(w)),
              std::tuple(edge(load)),
              [](const auto &, const auto &u, const auto &w, auto &T) {
                T = integrate(cross(at_points(u), at_points(w)));
              });
  });

  // The transposes, and single precision, against the operators just checked.
  Vector edge_result = zero_like(u), face_result = zero_like(B), node_result = zero_like(P);
  operators::grad(complex, edge_result, P);
  operators::grad_transpose(complex, node_result, u);
  EXPECT_NEAR(dot(edge_result, u), dot(node_result, P), 1e-13 * edge_result.l2_norm());
  operators::curl(complex, face_result, u);
  operators::curl_transpose(complex, edge_result, B);
  EXPECT_NEAR(dot(face_result, B), dot(edge_result, u), 1e-13 * face_result.l2_norm());

  operators::mass_and_curl_curl(complex, 1, 0.25, edge_result, u);
  FloatVector in(complex.edges.numbering.partitioner), with_curl(in), other_in(in),
    without_curl(in);
  std::copy(u.begin(), u.end(), in.begin());
  std::copy(v.begin(), v.end(), other_in.begin());
  const auto unit = static_cast<float>(complex.geometry.length_unit());
  single_precision::add_mass_and_curl_curl(
    complex.geometry, {{&with_curl, &in, 0.25F / (unit * unit)}, {&without_curl, &other_in}});
  with_curl *= unit;
  without_curl *= unit;
  Vector rounded = zero_like(u);
  std::copy(with_curl.begin(), with_curl.end(), rounded.begin());
  EXPECT_LT(relative_distance(rounded, edge_result), 1e-6);
  operators::mass(complex, edge_result, v);
  std::copy(without_curl.begin(), without_curl.end(), rounded.begin());
  EXPECT_LT(relative_distance(rounded, edge_result), 1e-6);
}

INSTANTIATE_TEST_SUITE_P(Boxes,
                         Operators,
                         ::testing::Combine(::testing::Values("cartesian", "distorted"),
                                            ::testing::Range(1U, 5U)),
                         name_of_case);
} // namespace
} // namespace helicity_mhd::testing
