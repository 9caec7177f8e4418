#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/operators/matrix_graph.h>
#include <helicity_mhd/operators/matrix_rows.h>

#include <boost/dynamic_bitset.hpp>

#include <map>
#include <numeric>

namespace helicity_mhd
{
namespace
{
using Column = std::array<int, 5>;

/// For each cell of all ranks: its column, and then for each coefficient the number of unknowns
/// that it depends on, followed by those. They count from 1, and have the sign of their weight.
std::vector<int>
gather_cells(const Space &space, const CompactNumbering &numbers, const Directions planar)
{
  std::vector<int> own;
  for (std::size_t cell = 0; cell < space.n_cells; ++cell)
  {
    const CellName &name = space.mesh.cells()[cell].name;
    own.insert(own.end(), {static_cast<int>(name.coarse_cell), static_cast<int>(name.level)});
    for (unsigned int d = 0; d < 3; ++d)
      own.push_back(planar[d] ? 0 : static_cast<int>(name.offset[d]));
    for (unsigned int i = 0; i < space.basis.size; ++i)
    {
      const std::size_t count = own.size();
      own.push_back(0);
      space.numbering.for_each_term(
        space.numbering.indices(cell, i), [&](const std::uint32_t entry, const double weight) {
          own.push_back((weight < 0 ? -1 : 1) * (numbers.global[entry] + 1));
          ++own[count];
        });
    }
  }

  MPI_Comm communicator = space.mesh.communicator();
  const auto n = static_cast<int>(own.size());
  std::vector<int> sizes(n_ranks_in(communicator)), starts(sizes.size() + 1);
  MPI_Allgather(&n, 1, MPI_INT, sizes.data(), 1, MPI_INT, communicator);
  std::partial_sum(sizes.begin(), sizes.end(), starts.begin() + 1);
  std::vector<int> all(starts.back());
  MPI_Allgatherv(
    own.data(), n, MPI_INT, all.data(), sizes.data(), starts.data(), MPI_INT, communicator);
  return all;
}

/// Sets of unknowns that are equal but for their signs. They count from 1.
class EqualUnknowns
{
public:
  explicit EqualUnknowns(const std::size_t n)
    : parents(n + 1)
  {
    std::iota(parents.begin(), parents.end(), 0);
  }

  /// The least of its set, with the sign that makes the two equal.
  int find(int unknown) const
  {
    while (parents[std::abs(unknown)] != std::abs(unknown))
      unknown = unknown < 0 ? -parents[-unknown] : parents[unknown];
    return unknown;
  }

  void join(int a, int b)
  {
    a = find(a), b = find(b);
    if (std::abs(a) < std::abs(b))
      std::swap(a, b);
    if (std::abs(a) != std::abs(b))
      parents[std::abs(a)] = a < 0 ? -b : b;
  }

private:
  std::vector<int> parents;
};
} // namespace

MatrixUnknowns::MatrixUnknowns(const Space &space, const Directions planar)
{
  const CompactNumbering numbers(space, space.mesh.communicator());
  const std::vector<int> all = gather_cells(space, numbers, planar);
  std::map<Column, int> columns;
  const auto for_each_coefficient = [&](const auto &visit) {
    for (const int *next = all.data(); next != all.data() + all.size();)
    {
      Column key;
      std::copy_n(next, key.size(), key.begin());
      next += key.size();
      const int column = columns.emplace(key, columns.size()).first->second;
      for (unsigned int i = 0; i < space.basis.size; ++i, next += 1 + *next)
        visit(column, i, next + 1, *next);
    }
  };

  EqualUnknowns equal(space.numbering.n_global_unknowns);
  const std::vector<unsigned int> lines = planar_lines(space.basis, planar);
  std::vector<int> of_line;
  for_each_coefficient([&](const int column, const unsigned int i, const int *terms, const int n) {
    of_line.resize(columns.size() * space.basis.size);
    if (int &known = of_line[column * space.basis.size + lines[i]]; n == 1 && known == 0)
      known = *terms;
    else if (n == 1)
      equal.join(known, *terms);
  });
  n_cells = static_cast<int>(columns.size());

  std::vector<int> places(space.numbering.n_global_unknowns + 1, -1);
  for_each_coefficient([&](const int column, unsigned int, const int *terms, const int n) {
    for (int k = 0; k < n; ++k)
    {
      int &place = places[std::abs(equal.find(terms[k]))];
      if (place < 0)
        place = size(), cells.emplace_back();
      if (std::count(cells[place].begin(), cells[place].end(), column) == 0)
        cells[place].push_back(column);
    }
  });
  for (std::vector<int> &some : cells)
    std::sort(some.begin(), some.end());
  for (int entry = 0; entry < numbers.n_owned; ++entry)
  {
    const int least = equal.find(numbers.first + entry + 1);
    index.push_back(places[std::abs(least)]);
    sign.push_back(least < 0 ? -1 : 1);
  }
}

void MatrixUnknowns::expand(const double *values, Vector &field) const
{
  for (std::size_t entry = 0; entry < index.size(); ++entry)
    field.begin()[entry] = sign[entry] * values[index[entry]];
}

void MatrixUnknowns::add_shares(const Vector &load, double *values) const
{
  for (std::size_t entry = 0; entry < index.size(); ++entry)
    values[index[entry]] += sign[entry] * load.begin()[entry];
}

std::vector<std::vector<int>> find_colours(const MatrixUnknowns &columns,
                                           const std::vector<const MatrixUnknowns *> &rows)
{
  // A patch is the set of cells of some row, and no two of its columns may have one colour.
  std::set<std::vector<int>> patches;
  for (const MatrixUnknowns *space : rows)
    patches.insert(space->cells.begin(), space->cells.end());
  std::vector<std::vector<std::size_t>> patches_of(columns.n_cells);
  std::vector<boost::dynamic_bitset<>> taken;
  for (const std::vector<int> &patch : patches)
  {
    for (const int cell : patch)
      patches_of[cell].push_back(taken.size());
    taken.emplace_back();
  }

  // The columns with the most cells have the least choice, so they go first.
  std::map<std::pair<int, std::vector<int>>, std::vector<int>> alike;
  for (int column = 0; column < columns.size(); ++column)
    alike[{-static_cast<int>(columns.cells[column].size()), columns.cells[column]}].push_back(
      column);

  std::vector<std::vector<int>> colours;
  for (const auto &[key, group] : alike)
  {
    boost::dynamic_bitset<> forbidden(colours.size() + group.size()), chosen = forbidden;
    for (const int cell : key.second)
      for (const std::size_t patch : patches_of[cell])
      {
        taken[patch].resize(forbidden.size());
        forbidden |= taken[patch];
      }
    std::size_t colour = 0;
    for (const int column : group)
    {
      while (forbidden[colour])
        ++colour;
      colours.resize(std::max(colours.size(), colour + 1));
      colours[colour].push_back(column);
      chosen.set(colour++);
    }
    for (const int cell : key.second)
      for (const std::size_t patch : patches_of[cell])
        taken[patch] |= chosen;
  }
  return colours;
}
} // namespace helicity_mhd
