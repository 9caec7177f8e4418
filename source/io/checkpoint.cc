#include <helicity_mhd/io/checkpoint.h>

#include <boost/range/irange.hpp>
#include <fcntl.h>
#include <sys/mman.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

namespace helicity_mhd
{
using checkpoint_format::key_of;

Checkpoint::Checkpoint(const std::filesystem::path &path)
  : file_path(path)
{
  const File file(path, O_RDONLY);
  std::tie(file_header, layout) = checkpoint_format::read_header(file);

  const std::size_t size = file.size();
  void *const address = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.descriptor(), 0);
  if (address == MAP_FAILED)
    throw std::system_error(errno, std::generic_category(), "Cannot map '" + path.string() + "'");
  mapping.reset(address, [size](void *start) { ::munmap(start, size); });
}

bool Checkpoint::is_refined(const CellKey &key) const
{
  const std::uint64_t next = n_records_up_to(key);
  return next < n_cells() && key.is_ancestor_of(key_of(record(next)));
}

const double *Checkpoint::values(const CellKey &key) const
{
  const std::uint64_t next = n_records_up_to(key);
  if (next > 0 && key_of(record(next - 1)) == key)
    return checkpoint_format::values_of(record(next - 1));
  throw std::runtime_error(
    "The checkpoint '" + file_path.string() + "' does not fit the mesh: it lacks a cell of level " +
    std::to_string(key.level) + " in coarse cell " + std::to_string(key.coarse_cell) + ".");
}

const char *Checkpoint::record(const std::uint64_t index) const
{
  return static_cast<const char *>(mapping.get()) + layout.offset_of(index);
}

std::uint64_t Checkpoint::n_records_up_to(const CellKey &key) const
{
  const auto indices = boost::irange<std::uint64_t>(0, n_cells());
  const auto is_up_to = [&](const std::uint64_t i) { return !(key < key_of(record(i))); };
  return std::partition_point(indices.begin(), indices.end(), is_up_to) - indices.begin();
}
} // namespace helicity_mhd
