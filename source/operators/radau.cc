#include <helicity_mhd/operators/radau.h>

#include <map>

namespace helicity_mhd
{
double radau_polynomial(const int degree, const double x)
{
  using kernels::internal::legendre;
  return static_cast<double>(legendre(degree, 2 * x - 1).value +
                             legendre(degree - 1, 2 * x - 1).value) /
         2;
}

namespace
{
/// Along each continuous direction, adds @p sign times the two ends' Radau polynomials to the inner
/// nodes. With -1, each entity's coefficients then stand for its own moments alone.
void add_ends(const NodalBasis &basis, const double sign, std::vector<double> &values)
{
  const int p = basis.degree;
  for (int d = 0; d < 3; ++d)
    for (unsigned int i = 0; i < basis.size; ++i)
      if (const kernels::TensorIndex at = basis.index(i); at.component != d && at.along[d] % p != 0)
      {
        int stride = 1;
        for (int e = 0; e < d; ++e)
          stride *= kernels::extent(Form::edge, p, at.component, e);
        const double x = basis.point(i)[d];
        values[i] += sign * (radau_polynomial(p, 1 - x) * values[i - at.along[d] * stride] +
                             radau_polynomial(p, x) * values[i + (p - at.along[d]) * stride]);
      }
}

/// For a cell with the entities @p on_wall: each other coefficient as weights of those.
std::vector<NodalBasis::Row> cell_rows(const NodalBasis &basis, const unsigned int on_wall)
{
  const auto is_on_wall = [&](const unsigned int i) {
    return (on_wall & basis.entity(i).bit()) != 0;
  };
  std::vector<NodalBasis::Row> rows(basis.size);
  for (unsigned int j = 0; j < basis.size; ++j)
    if (is_on_wall(j))
    {
      std::vector<double> values(basis.size);
      values[j] = 1;
      add_ends(basis, -1, values);
      for (unsigned int i = 0; i < basis.size; ++i)
        values[i] *= is_on_wall(i) ? 0 : 1;
      add_ends(basis, 1, values);
      for (unsigned int i = 0; i < basis.size; ++i)
        if (!is_on_wall(i) && std::abs(values[i]) > NodalBasis::negligible_weight)
          rows[i].emplace_back(j, values[i]);
    }
  return rows;
}
} // namespace

TraceCorrection::TraceCorrection(const Space &space, const BoundarySet &boundaries)
  : space(space)
{
  const Numbering &numbering = space.numbering;
  const std::vector<unsigned int> on_wall = space.mesh.entities_on(boundaries);
  std::map<unsigned int, std::vector<NodalBasis::Row>> known;
  for (std::size_t cell = 0; cell < space.n_cells; ++cell)
  {
    if (known.count(on_wall[cell]) == 0)
      known[on_wall[cell]] = cell_rows(space.basis, on_wall[cell]);
    const std::vector<NodalBasis::Row> &rows = known[on_wall[cell]];
    for (unsigned int i = 0; i < space.basis.size; ++i)
      for (const std::pair<unsigned int, double> &column : rows[i])
        numbering.for_each_term(
          numbering.unique_indices(cell, i), [&](const std::uint32_t inside, const double sign) {
            numbering.for_each_term(
              numbering.indices(cell, column.first),
              [&](const std::uint32_t other, const double weight) {
                entries.push_back({inside, other, sign * weight * column.second});
              });
          });
  }
}

void TraceCorrection::add(Vector &field) const
{
  AssertThrow(&field.space() == &space, dealii::ExcMessage("The field is of another space."));
  field.update_ghost_values();
  double *values = field.begin();
  for (const Entry &entry : entries)
    values[entry.inside] += entry.weight * values[entry.on_wall];
  field.zero_out_ghost_values();
}

void TraceCorrection::add_transpose(Vector &load) const
{
  AssertThrow(&load.space() == &space, dealii::ExcMessage("The load is of another space."));
  double *values = load.begin();
  for (const Entry &entry : entries)
    values[entry.on_wall] += entry.weight * values[entry.inside];
  load.compress(dealii::VectorOperation::add);
}
} // namespace helicity_mhd
