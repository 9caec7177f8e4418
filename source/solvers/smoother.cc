#include <helicity_mhd/operators/cell_loop.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/solvers/smoother.h>

namespace helicity_mhd
{
Smoother::Smoother(LinearSolvers &solvers, const BoundarySet &tied)
  : inverse_mass(zero_along(tied, solvers.mass_inverse.inverse_diagonal))
  , complex(solvers.complex)
  , inverse_node_mass(
      operators::reciprocal(operators::approximate_diagonal(complex, Form::node, 1, 0)))
  , mass(solvers.mass_inverse.diagonal)
  , laplacian(operators::approximate_diagonal(complex, Form::edge, 0, 1))
{
  // grad div adds a second derivative along each component's own direction.
  const Space &edges = complex.edges;
  const double p = complex.degree;
  CellValues along(edges.n_cells * edges.basis.size);
  for (std::size_t cell = 0; cell < edges.n_cells; ++cell)
  {
    const Point k = complex.geometry.squared_wave_numbers(cell);
    for (unsigned int i = 0; i < edges.basis.size; ++i)
      along[cell * edges.basis.size + i] =
        std::pow(p * (p + 1), 2) / 2 * k[3 * i / edges.basis.size];
  }
  Vector mean = edges.assemble_diagonal(along);
  mean.scale(operators::reciprocal(edges.assemble_diagonal(CellValues(along.size(), 1))));
  mean.scale(mass);
  combine(laplacian, 1, mean);
}

Vector Smoother::apply(const Vector &load, const double squared_length) const
{
  Vector weights = zero_like(load), divergence = complex.nodes.make_vector(), v = zero_like(load);
  for_each_entry(weights,
                 [w = weights.begin(),
                  is_free = inverse_mass.begin(),
                  mass = mass.begin(),
                  laplacian = laplacian.begin(),
                  squared_length](const std::size_t i) {
                   w[i] = is_free[i] != 0 ? 1 / (mass[i] + squared_length * laplacian[i]) : 0;
                 });

  const auto matrix = [&](Vector &dst, const Vector &src) {
    if (squared_length == 0)
      return operators::mass(complex, dst, src);
    operators::weak_divergence(complex, divergence, src);
    divergence.scale(inverse_node_mass);
    cell_loop(complex,
              std::tuple(edge(src), node(divergence)),
              std::tuple(edge(dst)),
              [squared_length](const auto &cell, const auto &v, const auto &div_v, auto &result) {
                result = cell.mass(v + grad(squared_length * div_v));
                result.add(squared_length, curl_transpose(cell.mass(curl(v))));
              });
  };
  const auto precondition = [&](Vector &dst, const Vector &src) {
    for_each_entry(dst,
                   [out = dst.begin(), in = src.begin(), w = weights.begin()](const std::size_t i) {
                     out[i] = w[i] * in[i];
                   });
  };
  conjugate_gradients("The smoothing of the force", matrix, precondition, weights, v, load, {0.01});
  return v;
}
} // namespace helicity_mhd
