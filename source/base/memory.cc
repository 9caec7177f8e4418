#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/memory.h>

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <limits>

namespace helicity_mhd
{
namespace
{
constexpr double infinity = std::numeric_limits<double>::infinity();

/// The lowest limit in the files called @p name of a control group and of those above it.
double group_limit(const std::filesystem::path &root, std::filesystem::path group, const char *name)
{
  double bytes = infinity;
  for (;; group = group.parent_path())
  {
    if (double limit = 0; std::ifstream(root / group.relative_path() / name) >> limit)
      bytes = std::min(bytes, limit);
    if (!group.has_relative_path())
      return bytes;
  }
}

double bytes_in(const long n_pages)
{
  return static_cast<double>(n_pages) * static_cast<double>(sysconf(_SC_PAGESIZE));
}
} // namespace

double installed_memory()
{
  double bytes = bytes_in(sysconf(_SC_PHYS_PAGES));
  std::ifstream groups("/proc/self/cgroup");
  for (std::string id, controller, group; std::getline(groups, id, ':') &&
                                          std::getline(groups, controller, ':') &&
                                          std::getline(groups, group);)
    if (controller.empty())
      bytes = std::min(bytes, group_limit("/sys/fs/cgroup", group, "memory.max"));
    else if (controller == "memory")
      bytes = std::min(bytes, group_limit("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
  return bytes;
}

double free_address_space()
{
  // The first call comes before there is a mesh.
  static const double at_start = [] {
    long n_pages = 0;
    std::ifstream("/proc/self/statm") >> n_pages;
    return bytes_in(n_pages);
  }();
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
    return infinity;
  return static_cast<double>(limit.rlim_cur) - at_start;
}

int ranks_on_this_node(MPI_Comm communicator)
{
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  const int n = n_ranks_in(node);
  MPI_Comm_free(&node);
  return n;
}

double memory_per_rank(MPI_Comm communicator)
{
  return std::min(installed_memory() / ranks_on_this_node(communicator), free_address_space());
}
} // namespace helicity_mhd
