#include <helicity_mhd/mesh/mesh.h>

namespace helicity_mhd
{
namespace
{
/// Blocks of 16^3 cells have little surface, and eight of them still fit a cache.
constexpr unsigned int deepest = 4;

constexpr std::size_t block_size(const unsigned int depth)
{
  return std::size_t{1} << 3 * depth;
}

bool starts_block(const std::vector<OwnedCell> &cells,
                  const std::size_t first,
                  const unsigned int depth)
{
  const CellName &name = cells[first].name;
  if (name.level < depth || first + block_size(depth) > cells.size() ||
      (name.offset[0] | name.offset[1] | name.offset[2]) % (1U << depth) != 0)
    return false;
  for (std::size_t c = first; c < first + block_size(depth); ++c)
    if (cells[c].name.level != name.level)
      return false;
  return true;
}
} // namespace

std::vector<std::size_t> morton_order(const std::vector<OwnedCell> &cells)
{
  std::vector<std::size_t> order(cells.size());
  for (std::size_t c = 0; c < cells.size(); ++c)
    order[cells[c].morton_number] = c;
  return order;
}

std::vector<OwnedCell> interleave_blocks(const std::vector<OwnedCell> &cells)
{
  std::vector<OwnedCell> result;
  result.reserve(cells.size());
  std::array<std::vector<std::size_t>, deepest + 1> waiting;
  const auto add_block = [&](const std::size_t first, const unsigned int depth) {
    waiting[depth].push_back(first);
    if (waiting[depth].size() < 8)
      return;
    for (std::size_t c = 0; c < block_size(depth); ++c)
      for (const std::size_t start : waiting[depth])
        result.push_back(cells[start + c]);
    waiting[depth].clear();
  };

  for (std::size_t first = 0; first < cells.size();)
  {
    unsigned int depth = deepest;
    while (!starts_block(cells, first, depth))
      --depth;
    add_block(first, depth);
    first += block_size(depth);
  }

  // A block without seven partners is split into eight.
  for (unsigned int depth = deepest; depth > 0; --depth)
    for (const std::size_t first : waiting[depth])
      for (std::size_t child = 0; child < 8; ++child)
        add_block(first + child * block_size(depth - 1), depth - 1);
  for (const std::size_t c : waiting[0])
    result.push_back(cells[c]);
  return result;
}
} // namespace helicity_mhd
