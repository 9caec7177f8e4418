#pragma once

#include <helicity_mhd/mesh/coordinates.h>

#include <algorithm>
#include <vector>

namespace helicity_mhd
{
/// A k-d tree of numbered points. The middle entry of each range splits it, so it needs no nodes.
class PointTree
{
public:
  using Point = coordinates::Point;

  struct Entry
  {
    Point point;
    std::size_t number;
  };

  explicit PointTree(std::vector<Entry> points)
    : entries(std::move(points))
  {
    arrange(0, entries.size(), 0);
  }

  /// Calls @p visit with each entry in the closed box.
  template <typename Visitor>
  void for_each_in(const Point &lower, const Point &upper, const Visitor &visit) const
  {
    search(0, entries.size(), 0, lower, upper, visit);
  }

private:
  void arrange(const std::size_t begin, const std::size_t end, const unsigned int d)
  {
    if (end - begin < 2)
      return;
    const std::size_t middle = (begin + end) / 2;
    std::nth_element(entries.begin() + begin,
                     entries.begin() + middle,
                     entries.begin() + end,
                     [d](const Entry &a, const Entry &b) { return a.point[d] < b.point[d]; });
    arrange(begin, middle, (d + 1) % 3);
    arrange(middle + 1, end, (d + 1) % 3);
  }

  template <typename Visitor>
  void search(const std::size_t begin,
              const std::size_t end,
              const unsigned int d,
              const Point &lower,
              const Point &upper,
              const Visitor &visit) const
  {
    if (begin == end)
      return;
    const std::size_t middle = (begin + end) / 2;
    const Point &point = entries[middle].point;
    const auto within = [&](const int e) { return lower[e] <= point[e] && point[e] <= upper[e]; };
    if (within(0) && within(1) && within(2))
      visit(entries[middle]);
    if (lower[d] <= point[d])
      search(begin, middle, (d + 1) % 3, lower, upper, visit);
    if (point[d] <= upper[d])
      search(middle + 1, end, (d + 1) % 3, lower, upper, visit);
  }

  std::vector<Entry> entries;
};
} // namespace helicity_mhd
