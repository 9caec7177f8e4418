// The entry points that follow field lines. compiled.py calls them, from several threads.
#include "line.h"

namespace tracer
{
extern "C" void
find_ends(const Task *task, const Index n, const Vector *seeds, const double sense, End *ends)
{
  for (Index i = 0; i < n; ++i)
    ends[i] = follow(*task, seeds[i], sense, nullptr);
}

/// Returns the number of points after the seed, and stores as many of them as there is room for.
extern "C" Index find_path(const Task *task,
                           const Vector *seed,
                           const double sense,
                           const Index room,
                           Vector *points,
                           End *end)
{
  std::vector<Vector> path;
  *end = follow(*task, *seed, sense, &path);
  const auto size = static_cast<Index>(path.size());
  std::copy_n(path.begin(), std::min(size, room), points);
  return size;
}
} // namespace tracer
