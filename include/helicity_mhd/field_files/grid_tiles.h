#pragma once

#include <helicity_mhd/field_files/grid_layout.h>

#include <cmath>
#include <cstdint>

namespace helicity_mhd
{
/// The tiles of an array that one rank needs, in no more precision than the file has.
class GridTiles
{
public:
  /// Of a point along x, y and z, as the file counts them.
  using Index = std::array<std::size_t, 3>;

  GridTiles(const StoredArray &array, const GridLayout &layout);

  /// Asks for all points that combine these indices along x, y and z.
  void request(std::array<std::vector<std::size_t>, 3> indices);
  /// The memory for what has been asked for, and for the whole array.
  double bytes_requested() const { return bytes_per_tile() * n_slots; }
  double bytes_in_all() const { return bytes_per_tile() * static_cast<double>(slots.size()); }
  void read(const ArrayFile &file);

  /// NaN where the file has no value, or none was asked for.
  double operator()(const Index &point, const unsigned int component) const
  {
    const std::size_t i = place(point);
    if (i == absent)
      return NAN;
    return packing.offset +
           packing.scale * (is_single ? singles[i + component] : doubles[i + component]);
  }

  bool has_gaps() const { return found_gap; }
  /// A sentence, if the file does not store all that was read.
  const std::string &cause_of_gaps() const { return cause; }

  const unsigned int n_components;

private:
  static constexpr std::size_t side = 16, absent = -1;

  std::size_t tile_of(const Index &point) const
  {
    return point[0] / side + n_tiles[0] * (point[1] / side + n_tiles[1] * (point[2] / side));
  }

  std::size_t place(const Index &point) const
  {
    const std::size_t slot = slots[tile_of(point)];
    if (slot == 0)
      return absent;
    return n_components *
           (point[0] % side +
            shape[0] * (point[1] % side + shape[1] * (point[2] % side + shape[2] * (slot - 1))));
  }

  std::size_t values_per_tile() const { return shape[0] * shape[1] * shape[2] * n_components; }
  double bytes_per_tile() const
  {
    return (is_single ? 4 : 8) * static_cast<double>(values_per_tile());
  }
  void read_block(const ArrayFile &file, const Index &begin, const Index &end);

  const StoredArray &array;
  const GridLayout::Axes axes;
  const std::size_t time;
  const Index components;
  const Packing packing;
  const bool is_single;
  /// The points of the array and of a tile, and the tiles.
  Index lengths, shape, n_tiles;
  /// For each tile, its place among those asked for, from 1.
  std::vector<std::uint32_t> slots;
  std::uint32_t n_slots = 0;
  std::vector<float> singles;
  std::vector<double> doubles;
  bool found_gap = false;
  std::string cause;
};
} // namespace helicity_mhd
