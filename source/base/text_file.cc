#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text_file.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/utf.hpp>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <string_view>
#include <vector>

namespace helicity_mhd
{
namespace
{
/// The start of a file that tells its kind: characters for UTF-16, and bytes for binary data.
constexpr std::size_t sampled_pairs = 64, sampled_bytes = 4096;

void append_utf8(std::string &text, const char32_t code)
{
  boost::locale::utf::utf_traits<char>::encode(code, std::back_inserter(text));
}

std::string from_utf16(const std::string_view bytes, const bool big_endian)
{
  const auto unit = [&](const std::size_t i) -> char32_t {
    const unsigned char first = bytes[i], second = bytes[i + 1];
    return big_endian ? first << 8 | second : second << 8 | first;
  };

  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2)
  {
    char32_t code = unit(i);
    if (code >> 10 == 0x36 && i + 3 < bytes.size() && unit(i + 2) >> 10 == 0x37)
    {
      i += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(i) & 0x3FF));
    }
    else if (code >> 11 == 0x1B) // half a surrogate pair
      code = 0xFFFD;
    append_utf8(text, code);
  }
  return text;
}

/// The length of the UTF-8 sequence that starts @p text, or 0 if there is none.
std::size_t utf8_length(const std::string_view text)
{
  const unsigned char lead = text[0];
  if (lead < 0x80)
    return 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length)
    return 0;
  for (std::size_t i = 1; i < length; ++i)
    if ((text[i] & 0xC0) != 0x80)
      return 0;
  return length;
}

std::string from_utf8_or_latin1(const std::string_view bytes)
{
  std::string text;
  text.reserve(bytes.size());
  for (std::size_t i = 0; i < bytes.size();)
    if (const std::size_t length = utf8_length(bytes.substr(i)))
    {
      text += bytes.substr(i, length);
      i += length;
    }
    else
      append_utf8(text, static_cast<unsigned char>(bytes[i++]));
  return text;
}

/// UTF-16 without a mark shows itself by the zero byte of its ASCII characters.
bool is_mostly_zero(const std::string_view bytes, const std::size_t parity)
{
  const std::size_t n_pairs = std::min<std::size_t>(bytes.size() / 2, sampled_pairs);
  std::size_t n_matches = 0;
  for (std::size_t i = 0; i < n_pairs; ++i)
    n_matches += bytes[2 * i + parity] == 0 && bytes[2 * i + 1 - parity] != 0;
  return 2 * n_matches > n_pairs;
}

std::string describe_size(const std::uintmax_t bytes)
{
  return bytes < 10'000'000 ? std::to_string(bytes) + " bytes"
                            : std::to_string(bytes / 1'000'000) + " MB";
}

std::string read_bytes(const std::filesystem::path &path, const std::uintmax_t max_bytes)
{
  const auto fault = [&](const std::string &cause) {
    return InputError(path.string() + ": " + cause);
  };

  std::error_code error;
  if (std::filesystem::is_directory(path, error))
    throw fault("this is a directory, not a file");
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (!error && size > max_bytes)
    throw fault("the file is too large: " + describe_size(size) + ", and the limit is " +
                describe_size(max_bytes));

  std::ifstream stream(path, std::ios::binary);
  if (!stream)
    throw fault(std::string("cannot open the file: ") + std::strerror(errno));

  // A pipe has no size, so the limit is checked again while reading.
  std::string bytes;
  bytes.reserve(error ? 0 : size);
  std::vector<char> block(1 << 16);
  while (stream.read(block.data(), block.size()) || stream.gcount() > 0)
  {
    bytes.append(block.data(), stream.gcount());
    if (bytes.size() > max_bytes)
      throw fault("the file is too large: the limit is " + describe_size(max_bytes));
  }
  if (stream.bad())
    throw fault("cannot read the file");
  return bytes;
}
} // namespace

std::string decode_text(std::string bytes)
{
  const bool big_endian_mark = bytes.compare(0, 2, "\xFE\xFF") == 0;
  if (big_endian_mark || bytes.compare(0, 2, "\xFF\xFE") == 0)
    bytes = from_utf16(bytes, big_endian_mark);
  else if (is_mostly_zero(bytes, 0) || is_mostly_zero(bytes, 1))
    bytes = from_utf16(bytes, is_mostly_zero(bytes, 0));
  else if (std::any_of(bytes.begin(), bytes.end(), [](const char c) { return c & 0x80; }))
    bytes = from_utf8_or_latin1(bytes);

  if (bytes.compare(0, 3, "\xEF\xBB\xBF") == 0)
    bytes.erase(0, 3);
  boost::replace_all(bytes, "\r\n", "\n");
  std::replace(bytes.begin(), bytes.end(), '\r', '\n');
  return bytes;
}

std::string decode_unless_binary(std::string bytes)
{
  if (std::string_view(bytes).substr(0, sampled_bytes).find(std::string(3, '\0')) !=
      std::string_view::npos)
    return bytes;
  return decode_text(std::move(bytes));
}

std::string read_text_file(const std::filesystem::path &path, const std::uintmax_t max_bytes)
{
  return decode_text(read_bytes(path, max_bytes));
}

std::string read_data_file(const std::filesystem::path &path, const std::uintmax_t max_bytes)
{
  return decode_unless_binary(read_bytes(path, max_bytes));
}
} // namespace helicity_mhd
