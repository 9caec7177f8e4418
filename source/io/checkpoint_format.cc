#include <helicity_mhd/io/checkpoint_format.h>

#include <zlib.h>

#include <algorithm>
#include <cstring>
#include <optional>

namespace helicity_mhd::checkpoint_format
{
namespace
{
constexpr std::string_view magic = "HMHDCKPT";
constexpr std::uint32_t byte_order_mark = 0x01020304;
constexpr std::uint32_t swapped_byte_order_mark = 0x04030201;

constexpr std::size_t preamble_size = 20;
constexpr std::size_t fixed_header_size = 48;
constexpr std::size_t max_header_size = 1 << 30;
constexpr std::size_t key_size = 16;
constexpr std::size_t checksum_size = 4;
/// Large enough for efficient writes and messages, and small beside a rank's memory.
constexpr std::size_t block_size = 4 << 20;

void put_text(std::string &bytes, const std::string &text)
{
  put_raw<std::uint32_t>(bytes, text.size());
  bytes += text;
}

/// Takes values from the front of some bytes, never past their end.
class Reader
{
public:
  explicit Reader(const std::string_view bytes)
    : rest(bytes)
  {}

  std::string_view take(const std::size_t n_bytes)
  {
    if (n_bytes > rest.size())
      throw Damaged("its header is cut short");
    const std::string_view front = rest.substr(0, n_bytes);
    rest.remove_prefix(n_bytes);
    return front;
  }

  template <typename Number>
  Number get()
  {
    Number number;
    std::memcpy(&number, take(sizeof(number)).data(), sizeof(number));
    return number;
  }

  std::string get_text() { return std::string(take(get<std::uint32_t>())); }

private:
  std::string_view rest;
};

std::uint32_t checksum(const std::string_view bytes, const std::uint32_t seed = 0)
{
  return crc32_z(seed, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
}

std::uint32_t stored_checksum(const std::string_view bytes)
{
  return Reader(bytes.substr(bytes.size() - checksum_size)).get<std::uint32_t>();
}

bool ends_in_its_checksum(const std::string_view bytes, const std::uint32_t seed = 0)
{
  return checksum(bytes.substr(0, bytes.size() - checksum_size), seed) == stored_checksum(bytes);
}

/// The preamble has its own checksum, which tells a newer version from a damaged version number.
void check_preamble(const std::string_view preamble)
{
  Reader reader(preamble);
  if (reader.take(magic.size()) != magic)
    throw Damaged("it does not start like a checkpoint");
  if (reader.get<std::uint32_t>() == swapped_byte_order_mark)
    throw Unsupported("it was written on a machine with another byte order");
  if (!ends_in_its_checksum(preamble))
    throw Damaged("the checksum of its header is wrong");
  if (const auto found = reader.get<std::uint32_t>(); found != version)
    throw Unsupported("it has format version " + std::to_string(found) +
                      ", and this program reads version " + std::to_string(version) +
                      ". Use the newer program that wrote it");
}
} // namespace

std::size_t Layout::record_size() const
{
  return key_size + sizeof(double) * values_per_cell + 2 * checksum_size;
}

std::uint64_t Layout::offset_of(const std::uint64_t record) const
{
  return header_size + record * record_size();
}

std::size_t Layout::records_per_block() const
{
  return 1 + block_size / record_size();
}

std::pair<std::string, Layout> encode_header(const CheckpointHeader &header,
                                             const std::uint64_t n_records)
{
  std::string entries;
  put_raw<std::uint32_t>(entries, header.texts.size());
  for (const auto &[name, text] : header.texts)
  {
    put_text(entries, name);
    put_text(entries, text);
  }
  put_raw<std::uint32_t>(entries, header.numbers.size());
  for (const auto &[name, number] : header.numbers)
  {
    put_text(entries, name);
    put_raw(entries, number);
  }
  // A multiple of 8 keeps the values aligned in a mapped file.
  const std::uint64_t size = (fixed_header_size + entries.size() + checksum_size + 7) / 8 * 8;

  std::string bytes(magic);
  put_raw(bytes, byte_order_mark);
  put_raw(bytes, version);
  put_raw(bytes, checksum(bytes));
  put_raw(bytes, header.values_per_cell);
  put_raw(bytes, size);
  put_raw(bytes, n_records);
  put_raw(bytes, header.step);
  bytes += entries;
  bytes.resize(size - checksum_size);
  put_raw(bytes, checksum(bytes));
  return {bytes, {header.values_per_cell, n_records, size, stored_checksum(bytes)}};
}

std::pair<CheckpointHeader, Layout> read_header(const File &file)
{
  const std::uint64_t file_size = file.size();
  const std::string start = file.read_at(0, std::min<std::uint64_t>(file_size, fixed_header_size));
  Reader start_reader(start);
  check_preamble(start_reader.take(preamble_size));

  Layout layout;
  layout.values_per_cell = start_reader.get<std::uint32_t>();
  layout.header_size = start_reader.get<std::uint64_t>();
  layout.n_records = start_reader.get<std::uint64_t>();
  if (layout.header_size < fixed_header_size || layout.header_size % 8 != 0 ||
      layout.header_size > std::min<std::uint64_t>(file_size, max_header_size))
    throw Damaged("its header has the wrong length");

  const std::string bytes = file.read_at(0, layout.header_size);
  if (!ends_in_its_checksum(bytes))
    throw Damaged("the checksum of its header is wrong");
  layout.header_checksum = stored_checksum(bytes);
  if (layout.n_records > file_size / layout.record_size() ||
      layout.offset_of(layout.n_records) != file_size)
    throw Damaged("it has the wrong length for its " + std::to_string(layout.n_records) + " cells");

  CheckpointHeader header;
  header.values_per_cell = layout.values_per_cell;
  header.step = start_reader.get<std::uint64_t>();
  Reader reader(std::string_view(bytes).substr(fixed_header_size));
  for (auto n_left = reader.get<std::uint32_t>(); n_left > 0; --n_left)
  {
    const std::string name = reader.get_text();
    header.texts[name] = reader.get_text();
  }
  for (auto n_left = reader.get<std::uint32_t>(); n_left > 0; --n_left)
  {
    const std::string name = reader.get_text();
    header.numbers[name] = reader.get<double>();
  }
  return {header, layout};
}

void append_record(std::string &bytes,
                   const Layout &layout,
                   const CellKey &key,
                   const double *values)
{
  const std::size_t begin = bytes.size();
  put_raw(bytes, key.coarse_cell);
  put_raw(bytes, key.level);
  put_raw(bytes, key.path);
  bytes.append(reinterpret_cast<const char *>(values), sizeof(double) * layout.values_per_cell);
  put_raw<std::uint32_t>(bytes, 0);
  // The seed ties the record to this header, so one from another checkpoint does not pass.
  put_raw(bytes, checksum(std::string_view(bytes).substr(begin), layout.header_checksum));
}

void verify_records(const File &file,
                    const Layout &layout,
                    const std::uint64_t begin,
                    const std::uint64_t end)
{
  const std::size_t size = layout.record_size();
  std::optional<CellKey> previous;

  // Starting one record early checks the order across the ranks' slices too.
  for (std::uint64_t index = begin > 0 ? begin - 1 : 0; index < end;)
  {
    const std::size_t count = std::min<std::uint64_t>(layout.records_per_block(), end - index);
    const std::string block = file.read_at(layout.offset_of(index), count * size);
    for (std::size_t i = 0; i < count; ++i, ++index)
    {
      const std::string_view record(&block[i * size], size);
      if (!ends_in_its_checksum(record, layout.header_checksum))
        throw Damaged("the checksum of cell " + std::to_string(index) + " is wrong");
      const CellKey key = key_of(record.data());
      if (key.level > CellKey::max_level || (previous && !(*previous < key)))
        throw Damaged("cell " + std::to_string(index) + " is out of place");
      previous = key;
    }
  }
}

CellKey key_of(const char *record)
{
  Reader reader({record, key_size});
  return {reader.get<std::uint32_t>(), reader.get<std::uint32_t>(), reader.get<std::uint64_t>()};
}

const double *values_of(const char *record)
{
  return static_cast<const double *>(static_cast<const void *>(record + key_size));
}
} // namespace helicity_mhd::checkpoint_format
