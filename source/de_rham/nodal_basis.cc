#include <helicity_mhd/de_rham/nodal_basis.h>
#include <helicity_mhd/kernels/simd.h>

#include <algorithm>
#include <cmath>

namespace helicity_mhd
{
using namespace kernels;

namespace
{
template <typename V, std::size_t... lane>
V strided(const double *first, const std::size_t stride, std::index_sequence<lane...>)
{
  return V{first[lane * stride]...};
}

/// Turns a size up to max_points into a template argument.
template <int n = 1, typename Body>
void with_size(const int size, const Body &body)
{
  if (size == n)
    body(Constant<n>());
  else if constexpr (n < max_points)
    with_size<n + 1>(size, body);
}

/// Entry (i, j) integrates the Lagrange polynomial j of @p nodes from 0 to point i of @p ends.
Matrix1D antiderivative(const Rule &nodes, const Rule &ends)
{
  Matrix1D result{ends.size, nodes.size};
  for (int i = 0; i < ends.size; ++i)
  {
    Rule part = nodes;
    for (int q = 0; q < part.size; ++q)
      part.points[q] *= ends.points[i];
    const Matrix1D values = interpolation(nodes, part);
    for (int j = 0; j < nodes.size; ++j)
      for (int q = 0; q < part.size; ++q)
        result.entry[i][j] += ends.points[i] * part.weights[q] * values.entry[q][j];
  }
  return result;
}
} // namespace

NodalBasis::NodalBasis(const Form form, const unsigned int degree)
  : form(form)
  , degree(static_cast<int>(degree))
  , size(dofs_per_cell(form, this->degree))
  , continuous(gauss_lobatto(this->degree + 1))
  , discontinuous(gauss(this->degree))
  , entities(size)
{
  for (unsigned int i = 0; i < size; ++i)
    for (unsigned int d = 0; d < 3; ++d)
      entities[i].place[d] = point(i)[d] == 0 ? 0 : point(i)[d] == 1 ? 1 : Entity::spans;

  Matrix1D to_half[2][2];
  for (unsigned int half = 0; half < 2; ++half)
  {
    to_half[0][half] = interpolation(discontinuous, on_half(discontinuous, half));
    to_half[1][half] = interpolation(continuous, on_half(continuous, half));

    // The L2 projection; in a continuous direction, of the derivative, keeping the first value.
    restriction[0][half] = inverse(weight_matrix(discontinuous)) * transposed(to_half[0][half]) *
                           weight_matrix(discontinuous);
    restriction[1][half] = antiderivative(discontinuous, continuous) * restriction[0][half] *
                           interpolation(continuous, discontinuous, true);
    for (int i = 0; i < continuous.size && half == 0; ++i)
      restriction[1][0].entry[i][0] += 1;
  }

  static std::vector<Row> known[4][max_degree + 1];
  std::vector<Row> &rows = known[static_cast<int>(form)][degree];
  prolongation = &rows;
  if (!rows.empty())
    return;

  // A pulled-back field shrinks by half in each of its discontinuous directions.
  const double shrinkage = std::pow(0.5, static_cast<int>(form));
  const unsigned int n = component_size(form, this->degree);
  for (unsigned int child = 0; child < 8; ++child)
    for (unsigned int i = 0; i < size; ++i)
    {
      Row &row = rows.emplace_back();
      const TensorIndex fine = index(i);
      for (unsigned int j = i / n * n; j < (i / n + 1) * n; ++j)
      {
        const TensorIndex coarse = index(j);
        double weight = shrinkage;
        for (int d = 0; d < 3; ++d)
          weight *= to_half[is_continuous(form, fine.component, d)][child >> d & 1U]
                      .entry[fine.along[d]][coarse.along[d]];
        if (std::abs(weight) > negligible_weight)
          row.emplace_back(j, weight);
      }
    }
}

std::array<double, 3> NodalBasis::point(const unsigned int i) const
{
  const TensorIndex at = index(i);
  return {{nodes(at.component, 0).points[at.along[0]],
           nodes(at.component, 1).points[at.along[1]],
           nodes(at.component, 2).points[at.along[2]]}};
}

void NodalBasis::prolongate(const unsigned int child,
                            const double *parent_values,
                            double *child_values) const
{
  for (unsigned int i = 0; i < size; ++i)
  {
    child_values[i] = 0;
    for (const auto &[j, weight] : from_parent(child, i))
      child_values[i] += weight * parent_values[j];
  }
}

void NodalBasis::restrict_and_add(const unsigned int child,
                                  const double *child_values,
                                  double *parent_values) const
{
  const std::size_t n = component_size(form, degree);
  for (int c = 0; c < n_components(form); ++c)
  {
    const auto factor = [&](const int d) -> const Matrix1D & {
      return restriction[is_continuous(form, c, d)][child >> d & 1U];
    };
    add_tensor_product(
      factor(0), factor(1), factor(2), child_values + c * n, parent_values + c * n);
  }
}

void add_tensor_product(
  const Matrix1D &x, const Matrix1D &y, const Matrix1D &z, const double *in, double *out)
{
  // Each pass contracts the fastest index and makes the result the slowest. The lines are taken a
  // register at a time.
  const auto pass =
    [](const Matrix1D &matrix, const int n_lines, const double *from, double *to, const bool add) {
      const auto with_columns = [&](const auto count) {
        constexpr int n_columns = decltype(count)::value;
        const auto at = [&](const int line, auto &&zero) {
          using V = std::decay_t<decltype(zero)>;
          V column[n_columns];
#pragma GCC unroll 10
          for (int j = 0; j < n_columns; ++j)
            column[j] = strided<V>(from + static_cast<std::ptrdiff_t>(line) * n_columns + j,
                                   n_columns,
                                   std::make_index_sequence<width_of<V>>());
          for (int i = 0; i < matrix.rows; ++i)
          {
            double *result = to + static_cast<std::ptrdiff_t>(i) * n_lines + line;
            V sum = add ? load<V>(result) : zero;
#pragma GCC unroll 10
            for (int j = 0; j < n_columns; ++j)
              sum += matrix.entry[i][j] * column[j];
            store(sum, result);
          }
        };
        constexpr int width = std::min(4U, simd_width<double>);
        int line = 0;
        for (; line + width <= n_lines; line += width)
          at(line, Simd<double, width>{});
        for (; line < n_lines; ++line)
          at(line, Simd<double, 1>{});
      };
      with_size(matrix.columns, with_columns);
    };
  double first[max_points * max_points * max_points], second[max_points * max_points * max_points];
  pass(x, y.columns * z.columns, in, first, false);
  pass(y, z.columns * x.rows, first, second, false);
  pass(z, x.rows * y.rows, second, out, true);
}
} // namespace helicity_mhd
