#include <helicity_mhd/solvers/factored_operator.h>

#include <random>

namespace helicity_mhd
{
namespace
{
/// A residual is linear in most single fields, and a huge input then shows the matrix to round-off.
/// For the others the input falls by the second factor, until the response is nearly linear.
constexpr double largest_amplitude = 1e36, amplitude_factor = 1e-3, least_amplitude = 1e-36;
constexpr double linear_to_round_off = 1e-10;
/// Of the largest entry of a row in the same block. Smaller ones are zeros with round-off.
constexpr double negligible_entry = 1e-14;

/// The largest entry of each block, where one that is not finite counts as infinite.
std::vector<double> largest_entries(const BlockVector &v)
{
  std::vector<double> largest(v.n_blocks());
  for (unsigned int b = 0; b < v.n_blocks(); ++b)
    for (const double value : v.block(b))
      largest[b] = std::max(largest[b], std::isnan(value) ? HUGE_VAL : std::abs(value));
  return max_over_ranks(largest, v.block(0).get_mpi_communicator());
}
} // namespace

FactoredOperator::FactoredOperator(const std::vector<const Space *> &spaces,
                                   const Directions planar)
  : communicator(spaces.at(0)->mesh.communicator())
{
  std::vector<const MatrixUnknowns *> rows;
  for (const Space *space : spaces)
  {
    if (graphs.count(space) == 0)
      rows.push_back(&graphs.emplace(space, Graph{{*space, planar}, {}}).first->second.unknowns);
    blocks.push_back({space, &graphs.at(space)});
  }
  for (auto &[space, graph] : graphs)
    graph.colours = find_colours(graph.unknowns, rows);
}

std::vector<double> FactoredOperator::shares_of(const std::size_t b, const Vector &load) const
{
  std::vector<double> shares(blocks[b].places.size());
  blocks[b].graph->unknowns.add_shares(load, shares.data());
  return shares;
}

/// Finds a block's amplitude, marks the rows that answer to it, and goes on to their blocks.
void FactoredOperator::explore(const Map &map, const std::size_t b)
{
  Block &block = blocks[b];
  if (block.amplitude > 0)
    return;
  std::minstd_rand generator(b + 1);
  std::vector<double> values(block.places.size());
  for (double &value : values)
    value = std::uniform_real_distribution<>(1, 2)(generator);
  Vector direction = block.space->make_vector(), input = direction;
  block.graph->unknowns.expand(values.data(), direction);
  const auto respond = [&](const double amplitude) -> const BlockVector & {
    combine(input, amplitude, direction, 0);
    return map.apply(b, input);
  };

  BlockVector best;
  std::vector<double> best_sizes;
  double least_error = HUGE_VAL;
  for (double amplitude = largest_amplitude;
       amplitude > least_amplitude && least_error > linear_to_round_off;
       amplitude *= amplitude_factor)
  {
    BlockVector once = respond(amplitude), defect = respond(2 * amplitude);
    defect.add(-2, once);
    const std::vector<double> sizes = largest_entries(once), defects = largest_entries(defect);
    // A response that is lost in round-off is as bad as one that is not linear.
    double error = 0;
    for (std::size_t row = 0; row < sizes.size(); ++row)
      if (sizes[row] > 0 || (!best_sizes.empty() && best_sizes[row] > 0))
        error += defects[row] < sizes[row] ? defects[row] / sizes[row] : 1;
    if (error < least_error)
    {
      least_error = error;
      block.amplitude = amplitude;
      best.swap(once);
      best_sizes = sizes;
    }
  }

  for (std::size_t row = 0; row < blocks.size(); ++row)
    if (best_sizes[row] > 0)
    {
      const std::vector<double> shares = shares_of(row, best.block(row));
      for (std::size_t i = 0; i < shares.size(); ++i)
        if (shares[i] != 0)
          blocks[row].places[i] = 0;
      explore(map, row);
    }
}

/// Returns where the blocks and the borders end.
std::vector<int> FactoredOperator::number_rows(const Map &map)
{
  std::vector<int> ends;
  n_rows = 0;
  for (std::size_t b = 0; b < blocks.size(); ++b)
  {
    std::vector<int> &places = blocks[b].places;
    const auto n = static_cast<int>(places.size());
    MPI_Allreduce(MPI_IN_PLACE, places.data(), n, MPI_INT, MPI_MAX, communicator);
    // The middle of the sequence seldom lies in a corner, where cells are tiny.
    if (map.ignores_constants[b] && n > 0)
      places[n / 2] = -1;
    for (int &place : places)
      place = place < 0 ? -1 : n_rows++;
    ends.push_back(n_rows);
  }
  border_places.clear();
  for (const Map::Border &border : map.borders)
  {
    border_places.push_back(blocks[border.block].amplitude > 0 ? n_rows++ : -1);
    ends.push_back(n_rows);
  }
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  return ends;
}

/// By the cells that they belong to.
std::vector<std::vector<int>> FactoredOperator::group_rows() const
{
  std::map<std::vector<int>, std::vector<int>> by_cells;
  for (const Block &block : blocks)
    for (std::size_t i = 0; i < block.places.size(); ++i)
      if (block.places[i] >= 0)
        by_cells[block.graph->unknowns.cells[i]].push_back(block.places[i]);
  for (const int place : border_places)
    if (place >= 0)
      by_cells[{}].push_back(place);
  std::vector<std::vector<int>> groups;
  groups.reserve(by_cells.size());
  for (auto &entry : by_cells)
    groups.push_back(std::move(entry.second));
  return groups;
}

void FactoredOperator::add_columns(const Map &map,
                                   const std::size_t b,
                                   SparseEntries &entries) const
{
  const Block &block = blocks[b];
  const MatrixUnknowns &columns = block.graph->unknowns;
  Vector input = block.space->make_vector();
  SparseEntries found;
  std::vector<double> largest(n_rows), values, shares;
  std::vector<int> column_of_cell;
  for (const std::vector<int> &colour : block.graph->colours)
  {
    values.assign(columns.size(), 0);
    column_of_cell.assign(columns.n_cells, -1);
    for (const int column : colour)
      if (block.places[column] >= 0)
      {
        values[column] = block.amplitude;
        for (const int cell : columns.cells[column])
          column_of_cell[cell] = block.places[column];
      }
    columns.expand(values.data(), input);
    const BlockVector &response = map.apply(b, input);

    for (std::size_t row = 0; row < blocks.size(); ++row)
    {
      const Block &rows = blocks[row];
      shares = rows.amplitude > 0 ? shares_of(row, response.block(row)) : std::vector<double>();
      for (std::size_t i = 0; i < shares.size(); ++i)
        if (const int place = rows.places[i]; shares[i] != 0 && place >= 0)
          for (const int cell : rows.graph->unknowns.cells[i])
            if (column_of_cell[cell] >= 0)
            {
              found.add(place, column_of_cell[cell], shares[i] / block.amplitude);
              largest[place] = std::max(largest[place], std::abs(found.values.back()));
              break;
            }
    }
  }
  for (std::size_t k = 0; k < found.values.size(); ++k)
    if (!(std::abs(found.values[k]) <= negligible_entry * largest[found.rows[k]]))
      entries.add(found.rows[k], found.columns[k], found.values[k]);
}

void FactoredOperator::factor(const Map &map)
{
  factors.reset();
  for (Block &block : blocks)
  {
    block.amplitude = 0;
    block.places.assign(block.graph->unknowns.size(), -1);
  }
  for (std::size_t b = 0; b < blocks.size(); ++b)
    if (map.is_driven[b])
      explore(map, b);
  const std::vector<int> ends = number_rows(map);
  if (n_rows == 0)
    return;

  SparseEntries entries;
  for (std::size_t b = 0; b < blocks.size(); ++b)
    if (blocks[b].amplitude > 0)
      add_columns(map, b, entries);
  const auto for_each_share = [&](const std::size_t b, const Vector &load, const auto &visit) {
    const std::vector<double> shares = shares_of(b, load);
    for (std::size_t i = 0; i < shares.size(); ++i)
      if (shares[i] != 0 && blocks[b].places[i] >= 0)
        visit(blocks[b].places[i], shares[i]);
  };
  for (std::size_t k = 0; k < map.borders.size(); ++k)
    if (const int place = border_places[k]; place >= 0)
    {
      const Map::Border &border = map.borders[k];
      for (std::size_t b = 0; b < blocks.size(); ++b)
        for_each_share(b, border.column.block(b), [&](int row, double value) {
          entries.add(row, place, value);
        });
      for_each_share(border.block, border.row, [&](int column, double value) {
        entries.add(place, column, value);
      });
    }
  factors = std::make_unique<SparseLU>(std::move(entries), ends, group_rows(), communicator);
}

bool FactoredOperator::covers(const BlockVector &rhs) const
{
  const std::vector<double> largest = largest_entries(rhs);
  for (std::size_t b = 0; b < blocks.size(); ++b)
    if (largest[b] > 0 && blocks[b].amplitude == 0)
      return false;
  return true;
}

std::vector<double> FactoredOperator::solve(BlockVector &x, const BlockVector &rhs)
{
  std::vector<double> all(n_rows);
  for (std::size_t b = 0; b < blocks.size(); ++b)
  {
    const std::vector<double> shares = shares_of(b, rhs.block(b));
    for (std::size_t i = 0; i < shares.size(); ++i)
      if (blocks[b].places[i] >= 0)
        all[blocks[b].places[i]] = shares[i];
  }
  if (factors)
    factors->solve(all);

  const auto values_at = [&](const std::vector<int> &places) {
    std::vector<double> values(places.size());
    for (std::size_t i = 0; i < places.size(); ++i)
      values[i] = places[i] < 0 ? 0 : all[places[i]];
    return values;
  };
  for (std::size_t b = 0; b < blocks.size(); ++b)
    blocks[b].graph->unknowns.expand(values_at(blocks[b].places).data(), x.block(b));
  return values_at(border_places);
}
} // namespace helicity_mhd
