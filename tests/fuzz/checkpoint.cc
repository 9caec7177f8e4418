// Any bytes are either refused as damaged or unsupported, or give a checkpoint that finds each of
// its cells. Random bytes never pass a checksum, so the checksums are mended first.

#include <helicity_mhd/io/checkpoint.h>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include <cstdlib>
#include <cstring>
#include <optional>

namespace
{
using namespace helicity_mhd;

/// Writes the CRC of the other bytes of a stretch into its last four.
std::uint32_t
seal(std::string &bytes, const std::size_t begin, const std::size_t size, const std::uint32_t seed)
{
  const std::uint32_t crc = crc32_z(seed, reinterpret_cast<Bytef *>(&bytes[begin]), size - 4);
  std::memcpy(&bytes[begin + size - 4], &crc, 4);
  return crc;
}

void mend_checksums(std::string &bytes)
{
  if (bytes.size() < 48)
    return;
  seal(bytes, 0, 20, 0);
  checkpoint_format::Layout layout{};
  std::memcpy(&layout.values_per_cell, &bytes[20], 4);
  std::memcpy(&layout.header_size, &bytes[24], 8);
  if (layout.header_size < 48 || layout.header_size > bytes.size())
    return;
  const std::uint32_t seed = seal(bytes, 0, layout.header_size, 0);
  for (std::uint64_t record = 0; layout.offset_of(record + 1) <= bytes.size(); ++record)
    seal(bytes, layout.offset_of(record), layout.record_size(), seed);
}

std::optional<checkpoint_format::Layout> verify(const File &file)
try
{
  const auto layout = checkpoint_format::read_header(file).second;
  verify_records(file, layout, 0, layout.n_records);
  return layout;
}
catch (const checkpoint_format::Damaged &)
{
  return {};
}
catch (const checkpoint_format::Unsupported &)
{
  return {};
}
} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  static const std::string path = "/proc/self/fd/" + std::to_string(memfd_create("checkpoint", 0));
  std::string bytes(data, data + size);
  mend_checksums(bytes);
  File file(path, O_RDWR | O_TRUNC);
  file.write_at(0, bytes);

  if (const auto layout = verify(file))
  {
    const Checkpoint checkpoint(path);
    for (std::uint64_t record = 0; record < layout->n_records; ++record)
    {
      const char *const stored = &bytes[layout->offset_of(record)];
      const CellKey key = checkpoint_format::key_of(stored);
      checkpoint.is_refined(key);
      const double *values = checkpoint.values(key);
      if (reinterpret_cast<std::uintptr_t>(values) % alignof(double) != 0 ||
          std::memcmp(values, stored + 16, sizeof(double) * layout->values_per_cell) != 0)
        std::abort();
    }
  }
  return 0;
}
