#include <helicity_mhd/de_rham/point_evaluator.h>
#include <helicity_mhd/operators/boundary_loop.h>
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/walls/vacuum.h>

#include <complex>

namespace helicity_mhd
{
namespace
{
/// A great circle has 4 nodes for each along the side of a coarse cell. This leaves 8/3 of them to
/// the shortest wave. Higher harmonics see a pseudo-vacuum.
constexpr double degrees_per_node = 1.5;

/// The tables grow with its square, and such short waves hardly reach into the fluid.
constexpr int highest_degree = 48;

/// The share of its error that a sweep without N leaves is at most l sqrt(tau) / R.
constexpr double slow_contraction = 0.2;

/// It is that of the starting mesh, so that no change of mesh alters the energy or the columns.
int degree_for(const unsigned int degree_of_elements, const unsigned int refinements)
{
  return static_cast<int>(std::min<double>(
    highest_degree, degrees_per_node * degree_of_elements * std::exp2(refinements)));
}

/// The orthonormal real harmonics with l from 1 to @p degree, in the direction of @p x. Those of l
/// begin at l^2 - 1: first m = 0, and then the cosine and the sine of each m.
void evaluate_harmonics(const Point &x, const int degree, double *values)
{
  const Point n = 1 / coordinates::norm(x) * x;
  // sin(theta)^m exp(i m phi), times the norm of the first function with this m.
  std::complex<double> first = std::sqrt(1 / (4 * M_PI));
  for (int m = 0; m <= degree; ++m)
  {
    if (m > 0)
      first *= std::sqrt((m == 1 ? 2 : 1) * (1 + 0.5 / m)) * std::complex(n[0], n[1]);
    double before = 0, now = 1, inverse_factor = 0;
    for (int l = m; l <= degree; ++l)
    {
      if (l > m)
      {
        const double factor = std::sqrt((4. * l * l - 1) / (l * l - m * m));
        before = std::exchange(now, factor * (n[2] * now - inverse_factor * before));
        inverse_factor = 1 / factor;
      }
      if (l > 0)
        values[l * l - 1 + std::max(0, 2 * m - 1)] = now * first.real();
      if (m > 0)
        values[l * l - 1 + 2 * m] = now * first.imag();
    }
  }
}

void add_row(double *__restrict sum,
             const double factor,
             const double *__restrict row,
             const std::size_t n)
{
#pragma omp simd
  for (std::size_t k = 0; k < n; ++k)
    sum[k] += factor * row[k];
}
} // namespace

double Vacuum::bytes(const unsigned int degree_of_elements, const unsigned int refinements)
{
  const double n_coefficients = 6 * std::pow(degree_of_elements * std::exp2(refinements), 2);
  return sizeof(double) * n_coefficients *
         std::pow(degree_for(degree_of_elements, refinements) + 1, 2);
}

Vacuum::Vacuum(const DeRhamComplex &complex, const Walls &walls)
  : degree(degree_for(complex.degree, complex.mesh.shape().starting_level))
  , n_modes(static_cast<std::size_t>(degree) * (degree + 2))
  , faces(complex, walls.vacuum, load_quadrature(complex))
{
  for (const unsigned int id : walls.vacuum)
  {
    const Shape::Sphere &sphere = complex.mesh.shape().spheres.at(id);
    spheres[id] = {sphere, weights.size()};
    for (int l = 1; l <= degree; ++l)
      weights.insert(weights.end(), 2 * l + 1, sphere.radius / (sphere.is_inner ? l : l + 1));
  }

  const NodalBasis &basis = complex.faces.basis;
  for (unsigned int i = 0; i < basis.size; ++i)
    if (basis.entity(i).dimension() == 2)
      coefficients[basis.entity(i).face()].push_back(i);

  // A coefficient is a flux per area of the unit cube's face, so the geometry drops out.
  const kernels::Rule rule = load_quadrature(complex);
  const kernels::Matrix1D tests =
    weight_matrix(rule) * interpolation(kernels::gauss(basis.degree), rule);
  std::vector<double> harmonics(n_modes);
  for (const FaceBatch &face : faces.batches)
  {
    const std::vector<unsigned int> &on_face = coefficients[face.face];
    const unsigned int d = face.face / 2;
    const double scale = (face.face % 2 == 1 ? 1 : -1) / spheres[face.boundary].first.radius;
    std::vector<double> &table = tables.emplace_back(face.cells.size() * on_face.size() * n_modes);
    for (std::size_t lane = 0; lane < face.cells.size(); ++lane)
      for (int q = 0; q < rule.size * rule.size; ++q)
      {
        evaluate_harmonics(face.points[q].position.in_lane(lane), degree, harmonics.data());
        for (std::size_t k = 0; k < on_face.size(); ++k)
        {
          const kernels::TensorIndex at = basis.index(on_face[k]);
          add_row(&table[(lane * on_face.size() + k) * n_modes],
                  scale * tests.entry[q % rule.size][at.along[d == 0 ? 1 : 0]] *
                    tests.entry[q / rule.size][at.along[d == 2 ? 1 : 2]],
                  harmonics.data(),
                  n_modes);
        }
      }
  }
}

Vacuum::Moments Vacuum::moments(const Vector &A, const Vector &B) const
{
  if (is_absent())
    return {};
  Moments b(weights.size());
  boundary_loop(faces,
                std::tuple(edge(A), face(B)),
                std::tuple(),
                [&](const FaceBatch &face, const auto &A, const auto &B) {
                  const auto whole = B + curl(A);
                  const double *row = tables[face.index].data();
                  double *sum = &b[spheres.at(face.boundary).second];
                  for (std::size_t lane = 0; lane < face.cells.size(); ++lane)
                    for (const unsigned int i : coefficients[face.face])
                      add_row(
                        sum, whole.values[i][lane], std::exchange(row, row + n_modes), n_modes);
                });
  return sum_over_ranks(std::move(b), faces.complex.communicator());
}

Vacuum::Moments Vacuum::moments(const Case::VectorFunction &B, const double time) const
{
  if (is_absent())
    return {};
  Moments b(weights.size()), harmonics(n_modes);
  const WallSamples samples(faces, B, true);
  const WallSamples::Values &values = samples.at(time);
  for (const FaceBatch &face : faces.batches)
    for (std::size_t q = 0; q < face.points.size(); ++q)
    {
      const auto &[sphere, first] = spheres.at(face.boundary);
      const FaceBatch::QuadraturePoint &point = face.points[q];
      const Lanes flux = point.JxW * dot(values[face.index][q], point.normal);
      for (std::size_t lane = 0; lane < face.cells.size(); ++lane)
      {
        evaluate_harmonics(point.position.in_lane(lane), degree, harmonics.data());
        add_row(&b[first], flux[lane] / sphere.radius, harmonics.data(), n_modes);
      }
    }
  return sum_over_ranks(std::move(b), faces.complex.communicator());
}

double Vacuum::product(const Moments &a, const Moments &b) const
{
  double sum = 0;
  for (std::size_t k = 0; k < weights.size(); ++k)
    sum += a[k] * weights[k] * b[k];
  return sum;
}

void Vacuum::add_current(const double factor, Vector &load, Moments b) const
{
  if (is_absent())
    return;
  for (std::size_t k = 0; k < weights.size(); ++k)
    b[k] *= factor * weights[k];
  boundary_loop(
    faces, std::tuple(), std::tuple(edge(load).adding()), [&](const FaceBatch &face, auto &result) {
      decltype(curl(result)) potential{};
      const double *row = tables[face.index].data(), *own = &b[spheres.at(face.boundary).second];
      for (std::size_t lane = 0; lane < face.cells.size(); ++lane)
        for (const unsigned int i : coefficients[face.face])
        {
          double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
          for (std::size_t k = 0; k < n_modes; ++k)
            sum += row[k] * own[k];
          potential.values[i][lane] = sum;
          row += n_modes;
        }
      result = curl_transpose(potential);
    });
}

void Vacuum::set_current(const Stage &stage, const Vector &A, const Vector &B) const
{
  if (is_absent())
    return;
  Vector &load = stage.exterior_current = zero_like(A);
  combine(load, 1, stage.given_current());
  if (!stage.is_local)
    add_current(1, load, moments(A, B));
}

bool Vacuum::is_stiff(const double tau) const
{
  return std::any_of(spheres.begin(), spheres.end(), [&](const auto &entry) {
    return (degree + 1) * std::sqrt(tau) > slow_contraction * entry.second.first.radius;
  });
}

void Vacuum::add_columns(const Moments &b, const double coupling, Columns &row) const
{
  if (is_absent())
    return;
  row.emplace_back("outer_energy", coupling * product(b, b) / 2);
  for (const auto &entry : spheres)
    if (const auto &[sphere, first] = entry.second; !sphere.is_inner)
    {
      // The harmonics of l = 1 go with z, x and y.
      for (unsigned int d = 0; d < 3; ++d)
        row.emplace_back(std::string("dipole_") + "xyz"[d],
                         std::sqrt(3 / (16 * M_PI)) * sphere.radius * sphere.radius *
                           b[first + (d + 1) % 3]);
      std::size_t k = first;
      for (int l = 1; l <= degree; ++l)
      {
        double energy = 0;
        for (int m = -l; m <= l; ++m, ++k)
          energy += coupling * weights[k] * b[k] * b[k] / 2;
        row.emplace_back("outer_spectrum_" + std::to_string(l), energy);
      }
    }
}
} // namespace helicity_mhd
