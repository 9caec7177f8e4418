#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>

namespace helicity_mhd::operators
{
namespace
{
/// One field in, one out: @p kernel takes the cell and the field.
template <typename Out, typename In, typename Kernel>
void apply(const DeRhamComplex &complex, const Out &out, const In &in, const Kernel &kernel)
{
  cell_loop(
    complex,
    std::tuple(in),
    std::tuple(out),
    [&](const auto &cell, const auto &field, auto &result) { result = kernel(cell, field); });
}

void apply_mass(const DeRhamComplex &complex,
                const double factor,
                const Port<Form::edge> &load,
                const Vector &field)
{
  apply(complex, load, edge(field), [factor](const auto &cell, const auto &v) {
    return factor * cell.mass(v);
  });
}
} // namespace

void mass(const DeRhamComplex &complex, Vector &load, const Vector &field)
{
  const Form form = load.space().basis.form;
  if (form == Form::edge)
    apply_mass(complex, 1, edge(load), field);
  else if (form == Form::face)
    face_mass(complex, load, field);
  else
    apply(complex, node(load), node(field), [](const auto &cell, const auto &q) {
      return cell.mass(q);
    });
}

void add_mass(const DeRhamComplex &complex, const double factor, Vector &load, const Vector &field)
{
  apply_mass(complex, factor, edge(load).adding(), field);
}

void face_mass(const DeRhamComplex &complex, Vector &load, const Vector &field)
{
  apply(
    complex, face(load), face(field), [](const auto &cell, const auto &b) { return cell.mass(b); });
}

void mass_and_curl_curl(const DeRhamComplex &complex,
                        const double alpha,
                        const double beta,
                        Vector &load,
                        const Vector &field)
{
  if (alpha == 1 && beta == 0)
    return mass(complex, load, field);
  apply(complex, edge(load), edge(field), [=](const auto &cell, const auto &v) {
    auto result = beta * kernels::curl_transpose(cell.mass(kernels::curl(v)));
    if (alpha != 0)
      result.add(alpha, cell.mass(v));
    return result;
  });
}

void laplace(const DeRhamComplex &complex, Vector &load, const Vector &field)
{
  mass_and_laplace(complex, 0, load, field);
}

void mass_and_laplace(const DeRhamComplex &complex,
                      const double alpha,
                      Vector &load,
                      const Vector &field)
{
  apply(complex, node(load), node(field), [alpha](const auto &cell, const auto &q) {
    return kernels::mass_and_laplace(cell, alpha, q);
  });
}

void weak_divergence(const DeRhamComplex &complex, Vector &load, const Vector &field)
{
  apply(complex, node(load), edge(field), [](const auto &cell, const auto &v) {
    return kernels::grad_transpose(cell.mass(v));
  });
}

void grad(const DeRhamComplex &complex, Vector &result, const Vector &field)
{
  result = 0;
  add_grad(complex, 1, result, field);
}

void add_grad(const DeRhamComplex &complex,
              const double factor,
              Vector &result,
              const Vector &field)
{
  apply(complex, edge(result).once().adding(), node(field), [factor](const auto &, const auto &q) {
    return kernels::grad(factor * q);
  });
}

void curl(const DeRhamComplex &complex, Vector &result, const Vector &field)
{
  apply(complex, face(result).once(), edge(field), [](const auto &, const auto &v) {
    return kernels::curl(v);
  });
}

void grad_transpose(const DeRhamComplex &complex, Vector &result, const Vector &load)
{
  apply(complex, node(result), edge(load).once(), [](const auto &, const auto &r) {
    return kernels::grad_transpose(r);
  });
}

void curl_transpose(const DeRhamComplex &complex, Vector &result, const Vector &load)
{
  apply(complex, edge(result), face(load).once(), [](const auto &, const auto &r) {
    return kernels::curl_transpose(r);
  });
}

void add_weak_curl(
  const DeRhamComplex &complex, const double factor, Vector &load, const Vector &A, const Vector &B)
{
  cell_loop(complex,
            std::tuple(edge(A), face(B)),
            std::tuple(edge(load).adding()),
            [factor](const auto &cell, const auto &A, const auto &B, auto &result) {
              result = curl_transpose(cell.mass(factor * (B + curl(A))));
            });
}

void pairing(const DeRhamComplex &complex, Vector &load, const Vector &field)
{
  apply(complex, edge(load), face(field), [](const auto &, const auto &b) {
    return kernels::pairing(b);
  });
}

void add_cross(
  const DeRhamComplex &complex, const double factor, Vector &load, const Vector &a, const Vector &b)
{
  cell_loop(complex,
            std::tuple(edge(a), edge(b)),
            std::tuple(edge(load).adding()),
            [factor](const auto &, const auto &a, const auto &b, auto &result) {
              result = integrate(cross(at_points(factor * a), at_points(b)));
            });
}

double divergence_norm(const DeRhamComplex &complex, const Vector &field)
{
  double sum = 0;
  cell_loop(complex, std::tuple(face(field)), std::tuple(), [&](const auto &cell, const auto &b) {
    const auto divergence = kernels::div(b);
    sum += dot(divergence, cell.volume_mass(divergence));
  });
  return std::sqrt(sum_over_ranks(std::array{sum}, complex.communicator())[0]);
}

Vector approximate_diagonal(const DeRhamComplex &complex,
                            const Form form,
                            const double alpha,
                            const double beta)
{
  return approximate_diagonal(complex.geometry, complex.space(form), alpha, beta);
}

Vector approximate_diagonal(const Geometry &geometry,
                            const Space &space,
                            const double alpha,
                            const double beta)
{
  using namespace kernels;
  const NodalBasis &basis = space.basis;
  const Form form = basis.form;
  const Rule continuous = gauss_lobatto(basis.degree + 1), discontinuous = gauss(basis.degree);
  const Matrix1D mass = mass_matrix(continuous, continuous),
                 slope = interpolation(continuous, discontinuous, true);
  const Matrix1D stiffness = transposed(slope) * weight_matrix(discontinuous) * slope;

  // The unit cube's integrals of each function squared, and of each of its derivatives.
  std::vector<std::array<double, 4>> integrals(basis.size, {{1, 1, 1, 1}});
  for (unsigned int i = 0; i < basis.size; ++i)
    for (int k = 0; k < 4; ++k)
      for (int d = 0; d < 3; ++d)
      {
        const int n = basis.index(i).along[d];
        if (is_continuous(form, basis.index(i).component, d))
          integrals[i][k] *= (k == d ? stiffness : mass).entry[n][n];
        else
          integrals[i][k] *= k == d ? 0 : discontinuous.weights[n];
      }

  CellValues diagonals(geometry.n_cells * basis.size);
  const unsigned int per_component = component_size(form, basis.degree);
  for (std::size_t cell = 0; cell < geometry.n_cells; ++cell)
  {
    const Point g = geometry.mean_metric(cell);
    for (unsigned int i = 0; i < basis.size; ++i)
    {
      const unsigned int c = i / per_component;
      double &entry = diagonals[cell * basis.size + i];
      entry = alpha * integrals[i][3] *
              (form == Form::node   ? geometry.volume(cell)
               : form == Form::edge ? g[c]
                                    : 1 / g[c]);
      for (unsigned int d = 0; d < 3; ++d)
      {
        const double derivative =
          beta * integrals[i][d] * geometry.derivative_factors[d] * geometry.derivative_factors[d];
        if (form == Form::node)
          entry += derivative * g[d];
        else if (form == Form::edge && d != c)
          entry += derivative / g[3 - c - d];
      }
    }
  }
  return space.assemble_diagonal(diagonals);
}

Vector reciprocal(Vector diagonal)
{
  for (double &entry : diagonal)
    entry = entry == 0 ? 0 : 1 / entry;
  return diagonal;
}
} // namespace helicity_mhd::operators
