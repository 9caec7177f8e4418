#include <helicity_mhd/field_files/grid_tiles.h>

#include <algorithm>

namespace helicity_mhd
{
namespace
{
using Index = GridTiles::Index;

template <typename Visit>
void for_each(const Index &begin, const Index &end, const Index &step, const Visit &visit)
{
  for (std::size_t k = begin[2]; k < end[2]; k += step[2])
    for (std::size_t j = begin[1]; j < end[1]; j += step[1])
      for (std::size_t i = begin[0]; i < end[0]; i += step[0])
        visit(Index{{i, j, k}});
}
} // namespace

GridTiles::GridTiles(const StoredArray &array, const GridLayout &layout)
  : n_components(layout.axes[3] ? 3 : 1)
  , array(array)
  , axes(layout.axes)
  , time(layout.time)
  , components(layout.components)
  , packing(array)
  , is_single(array.bytes_per_value <= (array.is_integer ? 2 : 4))
{
  for (unsigned int d = 0; d < 3; ++d)
  {
    lengths[d] = axes[d] ? array.axes[*axes[d]].length : 1;
    shape[d] = std::min(side, lengths[d]);
    n_tiles[d] = (lengths[d] + side - 1) / side;
  }
  slots.resize(n_tiles[0] * n_tiles[1] * n_tiles[2]);
}

void GridTiles::request(std::array<std::vector<std::size_t>, 3> indices)
{
  for (std::vector<std::size_t> &list : indices)
    list.erase(
      std::unique(list.begin(), list.end(), [](auto a, auto b) { return a / side == b / side; }),
      list.end());
  for (const std::size_t k : indices[2])
    for (const std::size_t j : indices[1])
      for (const std::size_t i : indices[0])
        if (std::uint32_t &slot = slots[tile_of({{i, j, k}})]; slot == 0)
          slot = ++n_slots;
}

void GridTiles::read(const ArrayFile &file)
{
  const std::size_t n_values = values_per_tile() * n_slots;
  singles.resize(is_single ? n_values : 0);
  doubles.resize(is_single ? 0 : n_values);

  // Blocks of whole chunks, so that none is unpacked twice.
  Index block;
  for (unsigned int d = 0; d < 3; ++d)
  {
    const std::size_t chunk = axes[d] ? array.axes[*axes[d]].chunk : 1;
    block[d] = chunk * std::max<std::size_t>(1, 2 * side / chunk);
  }
  for_each({}, lengths, block, [&](const Index &corner) {
    Index first_tile, block_end, begin = lengths, end{};
    for (unsigned int d = 0; d < 3; ++d)
    {
      first_tile[d] = corner[d] / side * side;
      block_end[d] = std::min(corner[d] + block[d], lengths[d]);
    }
    for_each(first_tile, block_end, {{side, side, side}}, [&](const Index &tile) {
      for (unsigned int d = 0; d < 3 && slots[tile_of(tile)] > 0; ++d)
      {
        begin[d] = std::min(begin[d], std::max(tile[d], corner[d]));
        end[d] = std::max(end[d], std::min(tile[d] + side, block_end[d]));
      }
    });
    if (end[0] > 0)
      read_block(file, begin, end);
  });
}

void GridTiles::read_block(const ArrayFile &file, const Index &begin, const Index &end)
{
  ArrayFile::Indices start(array.axes.size(), 0), count(array.axes.size(), 1);
  for (unsigned int r = 0; r < 4; ++r)
    if (axes[r])
    {
      start[*axes[r]] = r < 3 ? begin[r] : 0;
      count[*axes[r]] = r < 3 ? end[r] - begin[r] : 3;
    }
  if (axes[4])
    start[*axes[4]] = time;
  std::array<std::size_t, 4> strides{};
  std::size_t n_values = 1;
  for (std::size_t a = count.size(); a-- > 0; n_values *= count[a])
    for (unsigned int r = 0; r < 4; ++r)
      if (axes[r] == a)
        strides[r] = n_values;

  std::vector<double> values(n_values);
  if (const std::string gap = file.read(array, start, count, values.data()); !gap.empty())
    cause = gap;
  for_each(begin, end, {{1, 1, 1}}, [&](const Index &point) {
    const std::size_t to = place(point), from = (point[0] - begin[0]) * strides[0] +
                                                (point[1] - begin[1]) * strides[1] +
                                                (point[2] - begin[2]) * strides[2];
    for (unsigned int c = 0; c < n_components && to != absent; ++c)
    {
      const double value = packing.checked(values[from + components[c] * strides[3]]);
      found_gap |= std::isnan(value);
      if (is_single)
        singles[to + c] = static_cast<float>(value);
      else
        doubles[to + c] = value;
    }
  });
}
} // namespace helicity_mhd
