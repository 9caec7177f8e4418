#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/operators/planar_mean.h>

#include <deal.II/base/mpi.h>

#include <map>
#include <numeric>

namespace helicity_mhd
{
namespace
{
/// The coarse cell, the level and the three offsets, as they travel beside the values.
using Column = std::array<double, 5>;
constexpr std::size_t key_size = std::tuple_size_v<Column>;

/// For each column, the number of its cells and then the sums of their values.
using Sums = std::map<Column, std::vector<double>>;

Column column_of(const CellName &name, const Directions planar)
{
  Column column{{1. * name.coarse_cell, 1. * name.level}};
  for (unsigned int d = 0; d < 3; ++d)
    column[2 + d] = planar[d] ? 0 : name.offset[d];
  return column;
}

void add(std::vector<double> &sum, const double *row, const std::size_t n)
{
  sum.resize(n);
  std::transform(row, row + n, sum.begin(), sum.begin(), std::plus());
}

/// Makes each of this rank's @p sums, of @p n numbers, that of all ranks.
void complete(Sums &sums, const std::size_t n, MPI_Comm communicator)
{
  const std::size_t n_ranks = n_ranks_in(communicator);
  std::map<unsigned int, std::vector<double>> messages;
  for (const auto &[column, sum] : sums)
  {
    // Any rank may collect a column, as long as all choose the same.
    const auto hash = static_cast<std::size_t>(std::accumulate(column.begin(), column.end(), 0.));
    std::vector<double> &message = messages[hash % n_ranks];
    message.insert(message.end(), column.begin(), column.end());
    message.insert(message.end(), sum.begin(), sum.end());
  }
  const auto for_each_row = [&](const auto &visit) {
    for (auto &[rank, message] : messages)
      for (std::size_t first = 0; first < message.size(); first += key_size + n)
      {
        Column column;
        std::copy_n(&message[first], key_size, column.begin());
        visit(column, &message[first + key_size]);
      }
  };
  messages = dealii::Utilities::MPI::some_to_some(communicator, messages);
  Sums collected;
  for_each_row([&](const Column &column, double *row) { add(collected[column], row, n); });
  for_each_row(
    [&](const Column &column, double *row) { std::copy_n(collected[column].begin(), n, row); });
  messages = dealii::Utilities::MPI::some_to_some(communicator, messages);
  for_each_row([&](const Column &column, double *row) { sums[column].assign(row, row + n); });
}
} // namespace

bool average_columns(const Mesh &mesh,
                     const Directions planar,
                     CellValues &values,
                     const std::size_t n)
{
  if (planar.none() || mesh.n_global_cells() == mesh.shape().coarse.cells.size())
    return true;
  Sums sums;
  std::vector<double> row(n + 1, 1);
  for (std::size_t c = 0; c < mesh.cells().size(); ++c)
  {
    std::copy_n(values.data() + c * n, n, row.begin() + 1);
    add(sums[column_of(mesh.cells()[c].name, planar)], row.data(), n + 1);
  }
  complete(sums, n + 1, mesh.communicator());

  double n_broken = 0;
  for (std::size_t c = 0; c < mesh.cells().size(); ++c)
  {
    const CellName &name = mesh.cells()[c].name;
    const std::vector<double> &sum = sums[column_of(name, planar)];
    n_broken += sum[0] != std::ldexp(1, static_cast<int>(name.level * planar.count()));
    for (std::size_t i = 0; i < n; ++i)
      values[c * n + i] = sum[1 + i] / sum[0];
  }
  return sum_over_ranks(std::array{n_broken}, mesh.communicator())[0] == 0;
}

namespace
{
/// The coefficients on one line or plane along the planar directions share a place for their mean.
struct Lines
{
  Lines(const NodalBasis &basis, const Directions planar)
    : place(basis.size)
    , weight(basis.size, 1)
  {
    // Of the discontinuous and the continuous functions along a direction.
    const kernels::Rule constant = kernels::gauss(1);
    const std::array integrals{
      kernels::mass_matrix(constant, kernels::gauss(basis.degree)),
      kernels::mass_matrix(constant, kernels::gauss_lobatto(basis.degree + 1))};

    std::map<std::array<int, 4>, unsigned int> places;
    for (unsigned int i = 0; i < basis.size; ++i)
    {
      const kernels::TensorIndex at = basis.index(i);
      std::array<int, 4> key{{0, 0, 0, at.component}};
      for (int d = 0; d < 3; ++d)
        if (planar[d])
          weight[i] *=
            integrals[kernels::is_continuous(basis.form, at.component, d)].entry[0][at.along[d]];
        else
          key[d] = at.along[d];
      place[i] = places.emplace(key, places.size()).first->second;
    }
    n = places.size();
  }

  std::vector<unsigned int> place;
  std::vector<double> weight;
  std::size_t n;
};
} // namespace

std::vector<unsigned int> planar_lines(const NodalBasis &basis, const Directions planar)
{
  return Lines(basis, planar).place;
}

void take_planar_part(Vector &load, const Directions planar)
{
  if (planar.none())
    return;
  const Space &space = load.space();
  const auto [place, weight, n] = Lines(space.basis, planar);
  CellValues sums(space.n_cells * n), values(space.n_cells * place.size());
  for (std::size_t cell = 0; cell < space.n_cells; ++cell)
    for (unsigned int i = 0; i < place.size(); ++i)
      space.numbering.for_each_term(
        space.numbering.unique_indices(cell, i),
        [&load, &sum = sums[cell * n + place[i]]](const std::uint32_t entry, const double sign) {
          sum += sign * load.begin()[entry];
        });
  average_columns(space.mesh, planar, sums, n);
  for (std::size_t cell = 0; cell < space.n_cells; ++cell)
    for (unsigned int i = 0; i < place.size(); ++i)
      values[cell * place.size() + i] = weight[i] * sums[cell * n + place[i]];
  load = space.assemble(values);
}

void take_planar_mean(Vector &field, const Directions planar)
{
  if (planar.none() || field.size() == 0)
    return;
  const Space &space = field.space();
  const NodalBasis &basis = space.basis;
  const auto [place, weight, n] = Lines(basis, planar);

  // The weights' sum is 1 only to round-off, which must not act on the field in every step.
  std::vector<unsigned int> first(n);
  for (unsigned int i = basis.size; i-- > 0;)
    first[place[i]] = i;
  CellValues values = space.to_cells(field), means(space.n_cells * n);
  for (std::size_t cell = 0; cell < space.n_cells; ++cell)
  {
    const double *own = &values[cell * basis.size];
    for (unsigned int i = 0; i < basis.size; ++i)
      means[cell * n + place[i]] += weight[i] * (own[i] - own[first[place[i]]]);
    for (std::size_t k = 0; k < n; ++k)
      means[cell * n + k] += own[first[k]];
  }
  average_columns(space.mesh, planar, means, n);
  for (std::size_t cell = 0; cell < space.n_cells; ++cell)
    for (unsigned int i = 0; i < basis.size; ++i)
      values[cell * basis.size + i] = means[cell * n + place[i]];
  field = space.from_cells(values);
}
} // namespace helicity_mhd
