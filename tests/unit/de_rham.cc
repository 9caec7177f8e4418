// The complex is exact on every geometry, with hanging nodes.
#include "meshes.h"

#include <helicity_mhd/de_rham/field.h>
#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>

#include <map>
#include <numeric>

namespace helicity_mhd::testing
{
namespace
{
/// A field's trace at a point of a face, as one of the two cells sees it.
struct Trace
{
  Point position, normal, value[3];
};

/// Samples all faces at points that a coarse face shares with its children.
std::vector<Trace>
traces(const DeRhamComplex &complex, const std::array<Field, 3> &fields, const bool on_walls)
{
  const kernels::Rule across{3, {1. / 7, 2. / 7, 4. / 7}}, mirrored{3, {6. / 7, 5. / 7, 3. / 7}};
  kernels::Rule both{6};
  std::copy_n(across.points, 3, both.points);
  std::copy_n(mirrored.points, 3, both.points + 3);

  std::vector<Trace> result;
  for (unsigned int f = 0; f < 6; ++f)
  {
    std::array rules{both, both, both};
    rules[f / 2] = {1, {1. * (f % 2)}};
    PointEvaluator points(complex.geometry, rules);
    for (std::size_t cell = 0; cell < complex.geometry.n_cells; ++cell)
      if ((complex.mesh.cells()[cell].boundary[f] != OwnedCell::no_boundary) == on_walls)
      {
        points.reinit(cell);
        const auto &P = fields[0].values(points), &u = fields[1].values(points),
                   &B = fields[2].values(points);
        for (unsigned int q = 0; q < points.n_points; ++q)
        {
          const Point n =
            1 / coordinates::norm(points.normals(q)[f / 2]) * points.normals(q)[f / 2];
          result.push_back(
            {points.position(q), n, {P[q], u[q] - dot(u[q], n) * n, dot(B[q], n) * n}});
        }
      }
  }

  int n_ranks = 0, bytes = static_cast<int>(result.size() * sizeof(Trace));
  MPI_Comm_size(MPI_COMM_WORLD, &n_ranks);
  std::vector<int> counts(n_ranks), starts(n_ranks + 1);
  MPI_Allgather(&bytes, 1, MPI_INT, counts.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  std::vector<Trace> all(starts.back() / sizeof(Trace));
  MPI_Allgatherv(result.data(),
                 bytes,
                 MPI_BYTE,
                 all.data(),
                 counts.data(),
                 starts.data(),
                 MPI_BYTE,
                 MPI_COMM_WORLD);
  return all;
}

class DeRham : public ::testing::TestWithParam<std::tuple<const char *, unsigned int>>
{};

TEST_P(DeRham, IsExact)
{
  const auto [name, degree] = GetParam();
  const auto mesh = make_mesh(name, degree < 3 ? 3 : 2);
  const DeRhamComplex complex(*mesh, degree);
  const Vector P = random_vector(complex.nodes, 1), u = random_vector(complex.edges, 2),
               B = random_vector(complex.faces, 3);

  // Traces vanish on the walls and agree elsewhere, which also rules out gaps.
  const std::array<Field, 3> fields{{{complex.nodes, P}, {complex.edges, u}, {complex.faces, B}}};
  const Parameters::Mesh box = mesh_parameters(name);
  std::map<std::array<long, 3>, std::vector<Trace>> by_place;
  std::array<double, 3> size{}, jump{};
  for (const Trace &trace : traces(complex, fields, false))
  {
    std::array<long, 3> place;
    for (unsigned int d = 0; d < 3; ++d)
    {
      const bool wraps =
        box.periodic[d] && std::abs(trace.position[d] - box.upper_corner[d]) < 1e-12;
      place[d] = std::lround((wraps ? 0 : trace.position[d]) * 1e7 * M_PI + 0.1234);
      size[d] = std::max(size[d], coordinates::norm(trace.value[d]));
    }
    by_place[place].push_back(trace);
  }
  std::size_t n_paired = 0;
  for (const auto &[place, sides] : by_place)
    for (unsigned int k = 0; k < 3 && sides.size() == 2; ++k, ++n_paired)
      jump[k] = std::max(jump[k], coordinates::norm(sides[0].value[k] - sides[1].value[k]));
  for (const Trace &trace : traces(complex, fields, true))
    for (unsigned int k = 0; k < 3; ++k)
      jump[k] = std::max(jump[k], coordinates::norm(trace.value[k]));
  for (unsigned int k = 0; k < 3; ++k)
    EXPECT_LT(jump[k], 1e-11 * size[k]) << "form " << k;

  // Of a hanging face's 36 points, 9 are its coarse neighbour's too; the other 27 have no twin.
  double n_hanging = 0;
  for (const OwnedCell &cell : mesh->cells())
    for (unsigned int n = 0; n < Entity::count; ++n)
      n_hanging += Entity::from_number(n).dimension() == 2 && (cell.hanging >> n & 1U);
  n_hanging = dealii::Utilities::MPI::sum(n_hanging, MPI_COMM_WORLD);
  EXPECT_GT(n_hanging, 0);
  EXPECT_EQ(by_place.size() - n_paired / 3, 27 * n_hanging);

  // Each cell's own gradient and curl are those of the global fields, and the complex closes.
  Vector grad_P = complex.edges.make_vector(), curl_u = complex.faces.make_vector(), zero = curl_u;
  operators::grad(complex, grad_P, P);
  operators::curl(complex, curl_u, u);
  double mismatch = 0;
  cell_loop(
    complex,
    std::tuple(node(P), edge(grad_P), edge(u), face(curl_u)),
    std::tuple(),
    [&](const auto &, const auto &P, const auto &grad_P, const auto &u, const auto &curl_u) {
      mismatch += dot(grad(P) - grad_P, grad(P) - grad_P) + dot(curl(u) - curl_u, curl(u) - curl_u);
    });
  EXPECT_LT(std::sqrt(mismatch), 1e-14 * curl_u.l2_norm());
  operators::curl(complex, zero, grad_P);
  EXPECT_LT(zero.l2_norm(), 1e-14 * grad_P.l2_norm());
  EXPECT_LT(operators::divergence_norm(complex, curl_u),
            1e-14 * operators::divergence_norm(complex, B));

  // Too many constraints would pass all of the above, but not Euler's formula.
  const auto count = [](const Space &space) {
    return static_cast<long>(space.numbering.n_global_unknowns);
  };
  const long volumes = static_cast<long>(mesh->n_global_cells()) * degree * degree * degree;
  const long characteristic = mesh->flux_loops().empty() ? 1 : 0;
  EXPECT_EQ(volumes - count(complex.faces) + count(complex.edges) - count(complex.nodes),
            characteristic);
}

TEST(Vectors, BelongToOneSpace)
{
  const auto mesh = make_mesh("box", 1);
  auto old = std::make_unique<DeRhamComplex>(*mesh, 1);
  const DeRhamComplex complex(*mesh, 1);
  Vector stale = random_vector(old->edges, 1), load = complex.edges.make_vector();
  BlockVector state = make_block_vector({&old->edges, &old->nodes});

  // The layouts are alike, so deal.II alone would notice nothing.
  EXPECT_THROW(combine(load, 1, stale), std::logic_error);
  EXPECT_THROW(complex.edges.to_cells(stale), std::logic_error);
  EXPECT_THROW(operators::face_mass(complex, load, stale), std::logic_error);
  old.reset();
  EXPECT_THROW(operators::mass(complex, load, stale), std::logic_error);

  const BlockVector fresh = make_block_vector({&complex.edges, &complex.nodes});
  stale = load;
  state = fresh;
  EXPECT_EQ(&stale.space(), &complex.edges);
  EXPECT_EQ(&state.block(1).space(), &complex.nodes);
}

#ifdef DEBUG
TEST(Loops, AssertTheirRules)
{
  dealii::deal_II_exceptions::disable_abort_on_exception();
  const auto mesh = make_mesh("box", 0);
  const DeRhamComplex complex(*mesh, 1);
  Vector u = random_vector(complex.edges, 1), load = zero_like(u);
  EXPECT_THROW(operators::mass(complex, u, u), dealii::ExceptionBase);
  EXPECT_THROW(complex.edges.assemble(CellValues(1)), dealii::ExceptionBase);
  u.begin()[complex.edges.numbering.n_unknowns] = 1;
  EXPECT_THROW(operators::mass(complex, load, u), dealii::ExceptionBase);
  dealii::deal_II_exceptions::internals::allow_abort_on_exception = true;
}
#endif

INSTANTIATE_TEST_SUITE_P(AllMeshes,
                         DeRham,
                         ::testing::Combine(all_meshes, ::testing::Range(1U, 5U)),
                         name_of_case);

TEST(Geometry, VolumesConvergeToThoseOfTheShapes)
{
  for (const auto &[name, exact] : {std::pair("ball", 4 * M_PI / 3),
                                    std::pair("cylinder", 2 * M_PI),
                                    std::pair("torus", 2 * M_PI * M_PI * 1.9)})
  {
    Parameters::Mesh parameters = mesh_parameters(name);
    parameters.refinements = 1;
    const Mesh mesh(make_shape(on_mesh(parameters)), MPI_COMM_WORLD);
    EXPECT_EQ(mesh.n_global_cells(), count_starting_cells(on_mesh(parameters)));
    for (const auto &[degree, tolerance] : {std::pair(2U, 3e-3), std::pair(4U, 1e-6)})
    {
      const Geometry geometry(mesh, degree);
      double volume = 0;
      for (std::size_t cell = 0; cell < geometry.n_cells; ++cell)
        volume += geometry.volume(cell);
      EXPECT_NEAR(dealii::Utilities::MPI::sum(volume, MPI_COMM_WORLD) / exact, 1, tolerance)
        << name;
    }
  }
}

TEST(NodalBasis, RestrictionUndoesProlongation)
{
  for (unsigned int degree = 1; degree <= 4; ++degree)
    for (const Form form : {Form::node, Form::edge, Form::face})
    {
      const NodalBasis basis(form, degree);
      std::vector<double> parent(basis.size), child(basis.size), back(basis.size);
      for (unsigned int i = 0; i < basis.size; ++i)
        parent[i] = std::sin(1. + i * i);
      for (unsigned int c = 0; c < 8; ++c)
      {
        basis.prolongate(c, parent.data(), child.data());
        basis.restrict_and_add(c, child.data(), back.data());
      }
      for (unsigned int i = 0; i < basis.size; ++i)
        EXPECT_NEAR(back[i], parent[i], 1e-13);
    }
}
} // namespace
} // namespace helicity_mhd::testing
