#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace helicity_mhd
{
/// An open file. Unlike a stream, it throws on every failure, naming the file and the cause.
class File
{
public:
  /// @p flags are those of open(2).
  File(std::filesystem::path path, int flags);
  File(const File &) = delete;
  File &operator=(const File &) = delete;
  ~File();

  std::uint64_t size() const;
  std::string read_at(std::uint64_t offset, std::size_t n_bytes) const;
  void write_at(std::uint64_t offset, std::string_view bytes);

  /// Adds all of @p bytes or, on a full disk, none of them.
  void append(std::string_view bytes);

  /// Returns once the content is on the disk.
  void sync();

  /// Asks that later reads come from the disk, not from memory. Call sync() first.
  void drop_cache();

  int descriptor() const { return handle; }

private:
  std::filesystem::path path;
  int handle;
};

/// Appends @p number to a binary file's @p bytes, as it lies in memory.
template <typename Number>
void put_raw(std::string &bytes, const Number number)
{
  bytes.append(reinterpret_cast<const char *>(&number), sizeof(number));
}

std::string read_file(const std::filesystem::path &path);

/// Gives @p path new content in such a way that a crash leaves either the old or the new.
void replace_file(const std::filesystem::path &path, std::string_view content);

/// Where the next content of @p path is put together.
std::filesystem::path temporary_path(const std::filesystem::path &path);

/// Durably renames temporary_path(path), which must be synced, to @p path.
void move_into_place(const std::filesystem::path &path);

/// Does nothing if there is no such file.
void remove_file(const std::filesystem::path &path);
} // namespace helicity_mhd
