#include <helicity_mhd/de_rham/point_evaluator.h>

namespace helicity_mhd
{
using namespace kernels;

PointEvaluator::PointEvaluator(const Geometry &geometry, const Rule &rule)
  : PointEvaluator(geometry, {{rule, rule, rule}})
{}

PointEvaluator::PointEvaluator(const Geometry &geometry, const std::array<Rule, 3> &rules)
  : n_points(rules[0].size * rules[1].size * rules[2].size)
  , geometry(geometry)
  , maps(n_points)
{
  for (int degree = 1; degree <= max_degree; ++degree)
    for (const int kind : {discontinuous, continuous, derivative})
    {
      const Rule nodes = kind == discontinuous ? gauss(degree) : gauss_lobatto(degree + 1);
      for (const Rule &rule : rules)
      {
        factors.push_back(interpolation(nodes, rule, kind == derivative));
        factors.push_back(transposed(factors.back()));
      }
    }

  for (int k = 0; k < rules[2].size; ++k)
    for (int j = 0; j < rules[1].size; ++j)
      for (int i = 0; i < rules[0].size; ++i)
        weights.push_back(rules[0].weights[i] * rules[1].weights[j] * rules[2].weights[k]);
}

void PointEvaluator::differentiate(const int degree,
                                   const double *coefficients,
                                   const int direction,
                                   std::vector<double> &result) const
{
  const auto along = [&](const int d) -> const Matrix1D & {
    return factor(degree, d == direction ? derivative : continuous, d);
  };
  result.assign(n_points, 0);
  add_tensor_product(along(0), along(1), along(2), coefficients, result.data());
}

void PointEvaluator::reinit(const std::size_t new_cell)
{
  cell = new_cell;
  is_affine = geometry.is_cartesian(cell);
  const auto degree = static_cast<int>(geometry.degree);
  constexpr int no_direction = -1;

  for (unsigned int e = 0; e < 3; ++e)
  {
    const double *nodes = geometry.nodes(cell, e);
    differentiate(degree, nodes, no_direction, positions[e]);
    for (int d = 0, far_end = degree; d < 3; ++d, far_end *= degree + 1)
      if (is_affine)
        maps[0].tangents[d][e] = nodes[far_end] - nodes[0];
      else
      {
        differentiate(degree, nodes, d, scratch[0]);
        for (unsigned int q = 0; q < n_points; ++q)
          maps[q].tangents[d][e] = scratch[0][q];
      }
  }

  for (unsigned int q = 0; q < (is_affine ? 1 : n_points); ++q)
  {
    Map &m = maps[q];
    for (unsigned int d = 0; d < 3; ++d)
      m.normals[d] = cross(m.tangents[(d + 1) % 3], m.tangents[(d + 2) % 3]);
    m.determinant = dot(m.tangents[0], m.normals[0]);
  }
}

const std::vector<Point> &PointEvaluator::all_positions()
{
  by_point.resize(n_points);
  for (unsigned int q = 0; q < n_points; ++q)
    by_point[q] = position(q);
  return by_point;
}

void PointEvaluator::push_forward(const Form form, std::vector<Point> &result) const
{
  result.resize(n_points);
  for (unsigned int q = 0; q < n_points; ++q)
  {
    const Matrix &frame = form == Form::edge ? normals(q) : tangents(q);
    const double scale = 1 / determinant(q);
    for (unsigned int e = 0; e < 3; ++e)
      result[q][e] = form == Form::node
                       ? scratch[e][q]
                       : scale * (scratch[0][q] * frame[0][e] + scratch[1][q] * frame[1][e] +
                                  scratch[2][q] * frame[2][e]);
  }
}

void PointEvaluator::values(const NodalBasis &basis,
                            const std::vector<double> &coefficients,
                            std::vector<Point> &result)
{
  const std::size_t n = component_size(basis.form, basis.degree);
  for (int c = 0; c < 3; ++c)
  {
    const auto along = [&](const int d) -> const Matrix1D & {
      return factor(basis.degree, is_continuous(basis.form, c, d), d);
    };
    scratch[c].assign(n_points, 0);
    if (c < n_components(basis.form))
      add_tensor_product(
        along(0), along(1), along(2), &coefficients[cell * basis.size + c * n], scratch[c].data());
  }
  push_forward(basis.form, result);
}

void PointEvaluator::gradients(const NodalBasis &basis,
                               const std::vector<double> &coefficients,
                               std::vector<Point> &result)
{
  for (int d = 0; d < 3; ++d)
    differentiate(basis.degree, &coefficients[cell * basis.size], d, scratch[d]);
  push_forward(Form::edge, result);
}

void PointEvaluator::integrate(const NodalBasis &basis,
                               const std::vector<Point> &integrand,
                               std::vector<double> &loads)
{
  const std::size_t n = component_size(basis.form, basis.degree);
  for (int c = 0; c < n_components(basis.form); ++c)
  {
    scratch[0].resize(n_points);
    for (unsigned int q = 0; q < n_points; ++q)
      scratch[0][q] =
        basis.form == Form::node
          ? JxW(q) * integrand[q][0]
          : weights[q] *
              dot(integrand[q], (basis.form == Form::edge ? normals(q) : tangents(q))[c]);
    const auto along = [&](const int d) -> const Matrix1D & {
      return factor(basis.degree, is_continuous(basis.form, c, d), d, true);
    };
    add_tensor_product(
      along(0), along(1), along(2), scratch[0].data(), &loads[cell * basis.size + c * n]);
  }
}
} // namespace helicity_mhd
