#include <helicity_mhd/gmsh/gmsh_parser.h>

#include <map>
#include <vector>

namespace helicity_mhd
{
namespace
{
struct Family
{
  unsigned int dimension, n_corners, n_edges;
  /// The nodes of the complete element with n of them along each edge.
  unsigned int (*n_nodes)(unsigned int n);
  /// Gmsh's numbers, from order 1 on. An incomplete element has nodes on its edges only.
  std::vector<unsigned int> complete, incomplete;
};

std::map<std::uint64_t, GmshElementType> list_types()
{
  // clang-format off
  const Family families[] = {
    {0, 1, 0, [](unsigned int) { return 1U; }, {15}, {}},
    {1, 2, 1, [](unsigned int n) { return n; }, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}, {}},
    {2, 3, 3, [](unsigned int n) { return n * (n + 1) / 2; },
     {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}, {2, 9, 20, 22, 24, 52, 53, 54, 55, 56}},
    {2, 4, 4, [](unsigned int n) { return n * n; },
     {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}, {3, 16, 39, 40, 41, 57, 58, 59, 60, 61}},
    {3, 4, 6, [](unsigned int n) { return n * (n + 1) * (n + 2) / 6; },
     {4, 11, 29, 30, 31, 71, 72, 73, 74, 75}, {4, 11, 137, 32, 33, 79, 80, 81, 82, 83}},
    {3, 5, 8, [](unsigned int n) { return n * (n + 1) * (2 * n + 1) / 6; },
     {7, 14, 118, 119, 120, 121, 122, 123, 124}, {7, 19, 125, 126, 127, 128, 129, 130, 131}},
    {3, 6, 9, [](unsigned int n) { return n * n * (n + 1) / 2; },
     {6, 13, 90, 91, 106, 107, 108, 109, 110}, {6, 18, 111, 112, 113, 114, 115, 116, 117}},
    {3, 8, 12, [](unsigned int n) { return n * n * n; },
     {5, 12, 92, 93, 94, 95, 96, 97, 98}, {5, 17, 99, 100, 101, 102, 103, 104, 105}}};
  // clang-format on

  std::map<std::uint64_t, GmshElementType> types;
  for (const auto &[dimension, n_corners, n_edges, n_nodes, complete, incomplete] : families)
  {
    for (unsigned int i = 0; i < complete.size(); ++i)
      types[complete[i]] = {dimension, n_corners, i + 1, n_nodes(i + 2)};
    for (unsigned int i = 0; i < incomplete.size(); ++i)
      types[incomplete[i]] = {dimension, n_corners, i + 1, n_corners + i * n_edges};
  }
  return types;
}
} // namespace

const GmshElementType *GmshElementType::find(const std::uint64_t number)
{
  static const std::map<std::uint64_t, GmshElementType> types = list_types();
  const auto entry = types.find(number);
  return entry == types.end() ? nullptr : &entry->second;
}
} // namespace helicity_mhd
