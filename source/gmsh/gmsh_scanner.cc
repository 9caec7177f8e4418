#include <helicity_mhd/gmsh/gmsh_scanner.h>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <utility>

namespace helicity_mhd
{
namespace
{
/// The integer 1, with which a binary file shows its byte order.
constexpr std::string_view little_one("\1\0\0\0", 4), big_one("\0\0\0\1", 4);

constexpr std::string_view no_break_space = "\xC2\xA0";
constexpr char minus_sign[] = "\xE2\x88\x92";

/// The length in bytes of the blank that starts @p text, or 0.
std::size_t blank_length(const std::string_view text)
{
  if (!text.empty() && (text[0] == ' ' || text[0] == '\t'))
    return 1;
  return text.substr(0, no_break_space.size()) == no_break_space ? no_break_space.size() : 0;
}

template <typename Number>
bool convert(const std::string_view word, Number &value)
{
  const char *const end = word.data() + word.size();
  const auto result = std::from_chars(word.data(), end, value);
  return result.ec == std::errc() && result.ptr == end;
}

/// The word may come from a file that is not text at all.
std::string printable(const std::string_view word)
{
  constexpr std::size_t max_length = 40;
  std::string text(word.substr(0, max_length));
  std::replace_if(
    text.begin(), text.end(), [](const unsigned char c) { return c < ' ' || c > '~'; }, '?');
  return word.size() > max_length ? text + "..." : text;
}
} // namespace

GmshScanner::GmshScanner(const std::string_view text, std::string file_name)
  : file_name(std::move(file_name))
  , file_size(text.size())
  , ahead(text)
{}

bool GmshScanner::next_line()
{
  rest_of_line = {};
  while (rest_of_line.empty() && !ahead.empty())
  {
    rest_of_line = ahead.substr(0, ahead.find('\n'));
    ahead.remove_prefix(std::min(rest_of_line.size() + 1, ahead.size()));
    ++n_lines_read;
    skip_blanks();
  }
  return !rest_of_line.empty();
}

std::string_view GmshScanner::word()
{
  const std::string_view result = peek_word();
  rest_of_line.remove_prefix(result.size());
  skip_blanks();
  return result;
}

std::string_view GmshScanner::peek_word() const
{
  std::size_t length = 0;
  while (length < rest_of_line.size() && blank_length(rest_of_line.substr(length)) == 0)
    ++length;
  return rest_of_line.substr(0, length);
}

std::string_view GmshScanner::rest()
{
  return std::exchange(rest_of_line, {});
}

std::uint64_t GmshScanner::integer(const std::string_view what, const bool ignore_sign)
{
  const std::string_view found = word();
  std::uint64_t value = 0;
  if (!convert(found.substr(ignore_sign && found.substr(0, 1) == "-" ? 1 : 0), value))
    throw unexpected(found, what);
  return value;
}

double GmshScanner::real(const std::string_view what)
{
  const std::string_view found = word();
  double value = 0;
  if (!convert(found, value))
  {
    std::string plain(found.substr(found.substr(0, 1) == "+" ? 1 : 0));
    boost::replace_all(plain, minus_sign, "-");
    if (const std::size_t position = plain.find_first_of("dD"); position != std::string::npos)
      plain[position] = 'e';

    if (plain.find(',') != std::string::npos)
      throw error("\"" + printable(found) +
                  "\" has a comma. Write a decimal point for a decimal comma, and separate "
                  "numbers by spaces");
    if (!convert(plain, value))
      throw unexpected(found, what);
  }
  if (!std::isfinite(value))
    throw error(fmt::format("{} is not finite: \"{}\"", what, printable(found)));
  return value;
}

void GmshScanner::take_bytes(const std::size_t n)
{
  rest_of_line = {};
  ahead.remove_prefix(n);
  is_text = false;
}

InputError GmshScanner::error(const std::string &cause) const
{
  if (!is_text)
    return InputError(
      fmt::format("{}: at byte {}: {}", file_name, file_size - ahead.size(), cause));
  return InputError(fmt::format("{}:{}: {}", file_name, std::max(n_lines_read, 1U), cause));
}

InputError GmshScanner::unexpected(const std::string_view found, const std::string_view what) const
{
  return error("expected " + std::string(what) + " but found " +
               (found.empty() ? "the end of the line" : "\"" + printable(found) + "\""));
}

void GmshScanner::skip_blanks()
{
  while (const std::size_t length = blank_length(rest_of_line))
    rest_of_line.remove_prefix(length);
}

void GmshScanner::read_format()
{
  start_line();
  const double number = real("the format's version");
  if (number != 4.1 && number != 4 && (number < 2 || number > 2.2))
    throw error(fmt::format("Gmsh format {} is not supported, only 2.2, 4.0 and 4.1. Save the mesh "
                            "with: gmsh -save -format msh41 -o NEW.msh OLD.msh",
                            number));
  version = number == 4.1 ? 41 : number == 4 ? 40 : 22;

  const std::uint64_t type = integer("the file type");
  if (type > 1)
    throw error("the file type must be 0 for ASCII or 1 for binary");
  file_is_binary = type == 1;

  const std::string_view mark = ahead.substr(0, 4);
  is_big_endian = mark == big_one;
  if (file_is_binary != (is_big_endian || mark == little_one))
    throw error(file_is_binary
                  ? "the header says that the file is binary, but no binary data follow"
                  : "the header says that the file is ASCII, but binary data follow");
  if (!file_is_binary)
    return;
  if (version == 40)
    throw error("binary files of format 4.0 are not supported. Mesh again with -format msh41");

  // The size of a real number in format 2, and of a tag in format 4.
  const std::uint64_t size = integer("the data size");
  if (size != 8 && (size != 4 || version == 22))
    throw error(fmt::format("a data size of {} is not supported", size));
  tag_size = version == 22 ? 4 : size;
  take_bytes(4);
}

void GmshScanner::start_section(const std::string_view name)
{
  // Looking ahead tells a file that was cut off in the middle of a line from a wrong line.
  end_marker = "$End" + std::string(name.substr(1));
  if (ahead.find(end_marker) == std::string_view::npos)
    throw truncated();
  section_is_binary =
    file_is_binary && name != "$PhysicalNames" && (name != "$Periodic" || version != 22);
}

void GmshScanner::end_section()
{
  start_line();
  if (const std::string_view found = word(); found != end_marker)
    throw unexpected(found, end_marker + ", going by the section's count,");
}

void GmshScanner::skip_section()
{
  if (section_is_binary)
    take_bytes(ahead.find(end_marker));
  do
    start_line();
  while (word() != end_marker);
}

void GmshScanner::check_layout_of_nodes() const
{
  // Format 2 opens with a line of text. A count of format 4 may look like one, but zeros follow it.
  const std::size_t end = ahead.find_first_not_of("0123456789 ");
  const bool has_line = end > 0 && end < ahead.size() && ahead[end] == '\n';
  if (version == 22 ? !has_line
                    : has_line && tag_size == 8 && ahead.find_first_not_of('\0', end + 1) < end + 5)
    throw error(fmt::format(
      "the header says format {}.{}, but $Nodes starts as in another", version / 10, version % 10));
}

void GmshScanner::start_line()
{
  if (!next_line())
    throw truncated();
}

void GmshScanner::start_record()
{
  if (!section_is_binary)
    start_line();
}

void GmshScanner::end_record()
{
  if (!section_is_binary && !rest_of_line.empty())
    throw unexpected(word(), "the end of the line");
}

std::uint64_t GmshScanner::label(const std::string_view what)
{
  if (!section_is_binary)
    return integer(what, /*ignore_sign*/ true);
  const std::uint64_t value = bits(4, what);
  return value >> 31 == 0 ? value : (std::uint64_t{1} << 32) - value;
}

std::uint64_t GmshScanner::tag(const std::string_view what)
{
  return section_is_binary ? bits(tag_size, what) : integer(what);
}

std::uint64_t GmshScanner::count(const std::string_view what)
{
  return within_limit(tag(what), what);
}

std::uint64_t GmshScanner::count_on_next_line(const std::string_view what)
{
  start_line();
  return within_limit(integer(what), what);
}

double GmshScanner::number(const std::string_view what)
{
  if (!section_is_binary)
    return real(what);
  const std::uint64_t pattern = bits(8, what);
  double value = 0;
  std::memcpy(&value, &pattern, sizeof value);
  if (!std::isfinite(value))
    throw error(fmt::format("{} is not finite", what));
  return value;
}

std::uint64_t GmshScanner::bits(const std::size_t size, const std::string_view what)
{
  const std::string_view bytes = ahead.substr(0, size);
  skip(1, size, what);
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < size; ++i)
    value = value << 8 | static_cast<unsigned char>(bytes[is_big_endian ? i : size - 1 - i]);
  return value;
}

void GmshScanner::skip(std::uint64_t n, const std::size_t size, const std::string_view what)
{
  if (section_is_binary && n > ahead.size() / size)
    throw error(
      fmt::format("expected {} but found the end of the file: it is truncated or damaged", what));
  if (section_is_binary)
    take_bytes(n * size);
  else
    for (; n > 0; --n)
      if (word().empty())
        throw unexpected("", what);
}

std::uint64_t GmshScanner::within_limit(const std::uint64_t n, const std::string_view what) const
{
  if (n > max_gmsh_count)
    throw error(fmt::format("{} is given as {}, and the limit is {}", what, n, max_gmsh_count));
  return n;
}

InputError GmshScanner::truncated()
{
  while (next_line())
    continue;
  return error("the file is truncated: a section has no $End line");
}
} // namespace helicity_mhd
