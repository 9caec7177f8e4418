#include <helicity_mhd/kernels/exterior_calculus.h>
#include <helicity_mhd/operators/matrix_rows.h>

#include <numeric>

namespace helicity_mhd
{
using namespace kernels;

namespace
{
/// Relative to the diagonal. Smaller entries are zeros with round-off, which would fill the matrix.
constexpr double negligible_entry = 1e-11;

/// The cell matrix of degree 1 is linear in the metric at the eight Gauss points.
class CellMatrix
{
public:
  static constexpr int n_points = 8, max_size = 12;
  using Row = std::array<double, max_size>;

  CellMatrix(const Geometry &geometry, const Form form, const double alpha, const double beta)
    : geometry(geometry)
    , lumped_mass(form == Form::node ? alpha / n_points : 0)
  {
    using V = Simd<double>;
    derivative_factors = geometry.derivative_factors;
    if (form == Form::node)
      add_term<Form::node>(
        Form::edge, beta, [](const NodeField<1, V> &q) { return evaluate<2>(grad(q)); });
    else
    {
      add_term<Form::edge>(
        Form::edge, alpha, [](const EdgeField<1, V> &v) { return evaluate<2>(v); });
      add_term<Form::edge>(
        Form::face, beta, [](const EdgeField<1, V> &v) { return evaluate<2>(curl(v)); });
    }
  }

  Row row(const std::size_t cell, const unsigned int i) const
  {
    constexpr int entry[3][3] = {{0, 5, 4}, {5, 1, 3}, {4, 3, 2}};
    Row result{};
    result[i] = lumped_mass * geometry.volume(cell);
    const auto add = [&](const double factor, const Row &other) {
      for (int j = 0; j < max_size; ++j)
        result[j] += factor * other[j];
    };
    for (const Term &term : terms)
      for (int q = 0; q < (geometry.is_cartesian(cell) ? 1 : n_points); ++q)
      {
        const auto g = geometry.metric(cell, q, term.metric);
        for (int c = 0; c < 3; ++c)
          if (geometry.is_cartesian(cell))
            add(g[c], term.cartesian[c][i]);
          else
            add(term.weight *
                  (g[entry[c][0]] * term.values[q][0][i] + g[entry[c][1]] * term.values[q][1][i] +
                   g[entry[c][2]] * term.values[q][2][i]),
                term.values[q][c]);
      }
    return result;
  }

  /// The size of diagonal entry @p i, which on a flat cell depends much on its direction.
  double scale(const std::size_t cell, const unsigned int i) const
  {
    const Point g = geometry.mean_metric(cell);
    double sum = 0;
    for (const Term &term : terms)
      for (int c = 0; c < 3; ++c)
        sum += (term.metric == Form::edge ? g[c] : 1 / g[c]) * term.cartesian[c][i][i];
    return sum;
  }

private:
  struct Term
  {
    Form metric;
    double weight;
    Row values[n_points][3] = {};
    Row cartesian[3][max_size] = {};
  };

  template <Form form, typename Evaluate>
  void add_term(const Form metric, const double factor, const Evaluate &at_points)
  {
    Term term{metric, factor / n_points};
    for (int i = 0; i < dofs_per_cell(form, 1); ++i)
    {
      CellField<form, 1, Simd<double>> unit{};
      unit.values[i] += 1;
      const auto values = at_points(unit);
      for (int q = 0; q < n_points; ++q)
        for (int c = 0; c < 3; ++c)
          term.values[q][c][i] = values.values[c][q][0];
    }
    for (const auto &at_point : term.values)
      for (int c = 0; c < 3; ++c)
        for (int i = 0; i < max_size; ++i)
          for (int j = 0; j < max_size; ++j)
            term.cartesian[c][i][j] += term.weight * at_point[c][i] * at_point[c][j];
    terms.push_back(term);
  }

  const Geometry &geometry;
  const double lumped_mass;
  std::vector<Term> terms;
};

/// Calls @p body with each cell, coefficient, and unknown or ghost that it depends on.
template <typename Body>
void for_each_coefficient(const Space &space, const IndexTable &indices, const Body &body)
{
  for (std::size_t cell = 0; cell < space.n_cells; ++cell)
    for (unsigned int i = 0; i < space.basis.size; ++i)
      space.numbering.for_each_term(
        indices(cell, i),
        [&](const std::uint32_t entry, const double weight) { body(cell, i, entry, weight); });
}
} // namespace

CompactNumbering::CompactNumbering(const Space &space, MPI_Comm communicator)
  : n_owned(static_cast<int>(space.numbering.n_unknowns))
{
  MPI_Scan(&n_owned, &first, 1, MPI_INT, MPI_SUM, communicator);
  first -= n_owned;
  Vector numbers = space.make_vector();
  std::iota(numbers.begin(), numbers.begin() + n_owned, first);
  numbers.update_ghost_values();
  global.assign(numbers.begin(), numbers.end() + space.numbering.partitioner->n_ghost_indices());
}

void MatrixRow::add(const int column, const double value)
{
  const auto place = std::find(columns.begin(), columns.end(), column);
  if (place != columns.end())
    values[place - columns.begin()] += value;
  else
  {
    columns.push_back(column);
    values.push_back(value);
  }
}

void for_each_matrix_row(const DeRhamComplex &complex,
                         const Form form,
                         const double alpha,
                         const double beta,
                         const CompactNumbering &numbers,
                         const RowReceiver &receive)
{
  const Space &space = complex.space(form);
  const auto &indices = space.numbering.indices;

  struct Use
  {
    std::uint32_t cell;
    std::uint32_t coefficient;
    double weight;
  };
  std::vector<std::size_t> begin(numbers.global.size() + 1);
  for_each_coefficient(space, indices, [&](auto, auto, const auto entry, auto) { ++begin[entry]; });
  std::partial_sum(begin.begin(), begin.end(), begin.begin());
  std::vector<Use> uses(begin.back());
  for_each_coefficient(space, indices, [&](auto cell, auto i, auto entry, const double weight) {
    uses[--begin[entry]] = {static_cast<std::uint32_t>(cell), i, weight};
  });

  const CellMatrix matrix(complex.geometry, form, alpha, beta);
  MatrixRow row;
  for (std::size_t entry = 0; entry < numbers.global.size(); ++entry)
  {
    row.row = numbers.global[entry];
    row.columns.clear();
    row.values.clear();
    for (std::size_t u = begin[entry]; u < begin[entry + 1]; ++u)
    {
      const CellMatrix::Row values = matrix.row(uses[u].cell, uses[u].coefficient);
      for (unsigned int j = 0; j < space.basis.size; ++j)
        if (std::abs(values[j]) > negligible_entry * std::sqrt(values[uses[u].coefficient] *
                                                               matrix.scale(uses[u].cell, j)))
          space.numbering.for_each_term(
            indices(uses[u].cell, j), [&](const std::uint32_t column, const double weight) {
              row.add(numbers.global[column], uses[u].weight * weight * values[j]);
            });
    }
    if (!row.columns.empty())
      receive(row);
  }
}

void for_each_edge_row(const DeRhamComplex &complex,
                       const CompactNumbering &edges,
                       const CompactNumbering &nodes,
                       const EdgeWeights &weights,
                       const RowReceiver &receive)
{
  const Numbering &vertices = complex.nodes.numbering;
  MatrixRow row;
  for_each_coefficient(
    complex.edges,
    complex.edges.numbering.unique_indices,
    [&](
      const std::size_t cell, const unsigned int i, const std::uint32_t entry, const double sign) {
      const Entity &line = complex.edges.basis.entity(i);
      const unsigned int ends[2] = {line.vertex(), line.vertex() + (1U << line.direction())};
      Point tangent;
      for (unsigned int d = 0; d < 3; ++d)
        tangent[d] =
          complex.geometry.nodes(cell, d)[ends[1]] - complex.geometry.nodes(cell, d)[ends[0]];
      const auto factors = weights(tangent, line.direction());

      row.row = edges.global[entry];
      row.columns.clear();
      row.values.clear();
      for (const int end : {0, 1})
        if (factors[end] != 0)
          vertices.for_each_term(vertices.indices(cell, ends[end]),
                                 [&](const std::uint32_t vertex, const double weight) {
                                   row.add(nodes.global[vertex], sign * weight * factors[end]);
                                 });
      if (!row.columns.empty())
        receive(row);
    });
}
} // namespace helicity_mhd
