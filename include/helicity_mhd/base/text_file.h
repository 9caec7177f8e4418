#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace helicity_mhd
{
/// The file's content, passed through decode_text(). Throws an InputError that names the file if
/// it is missing, a directory, unreadable or longer than @p max_bytes.
std::string read_text_file(const std::filesystem::path &path, std::uintmax_t max_bytes);

/// Turns UTF-8 or UTF-16, with or without a byte-order mark, or Latin-1 into UTF-8 without the
/// mark, and CRLF or CR into LF. Never fails: a byte that is not part of valid UTF-8 is Latin-1.
std::string decode_text(std::string bytes);

/// The same two for a format that may be binary. That shows by three zero bytes in a row near the
/// start, which no text has, and is left as it is.
std::string read_data_file(const std::filesystem::path &path, std::uintmax_t max_bytes);
std::string decode_unless_binary(std::string bytes);
} // namespace helicity_mhd
