#include <helicity_mhd/gmsh/line_scanner.h>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

namespace helicity_mhd
{
namespace
{
constexpr std::string_view no_break_space = "\xC2\xA0";
constexpr std::string_view minus_sign = "\xE2\x88\x92";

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

LineScanner::LineScanner(const std::string_view text, std::string file_name)
  : file_name(std::move(file_name))
  , size(text.size())
  , rest_of_text(text)
{}

bool LineScanner::next_line()
{
  rest_of_line = {};
  while (rest_of_line.empty() && !rest_of_text.empty())
  {
    rest_of_line = rest_of_text.substr(0, rest_of_text.find('\n'));
    rest_of_text.remove_prefix(std::min(rest_of_line.size() + 1, rest_of_text.size()));
    ++n_lines_read;
    skip_blanks();
  }
  return !rest_of_line.empty();
}

std::string_view LineScanner::word()
{
  const std::string_view result = peek_word();
  rest_of_line.remove_prefix(result.size());
  skip_blanks();
  return result;
}

std::string_view LineScanner::peek_word() const
{
  std::size_t length = 0;
  while (length < rest_of_line.size() && blank_length(rest_of_line.substr(length)) == 0)
    ++length;
  return rest_of_line.substr(0, length);
}

std::string_view LineScanner::rest()
{
  return std::exchange(rest_of_line, {});
}

std::uint64_t LineScanner::integer(const std::string_view what)
{
  const std::string_view found = word();
  std::uint64_t value = 0;
  if (!convert(found, value))
    throw unexpected(found, what);
  return value;
}

std::uint64_t LineScanner::magnitude(const std::string_view what)
{
  const std::string_view found = word();
  std::uint64_t value = 0;
  if (!convert(found.substr(found.substr(0, 1) == "-" ? 1 : 0), value))
    throw unexpected(found, what);
  return value;
}

double LineScanner::real(const std::string_view what)
{
  const std::string_view found = word();
  double value = 0;
  if (!convert(found, value))
  {
    std::string plain(found.substr(found.substr(0, 1) == "+" ? 1 : 0));
    // One for the number and one for its exponent.
    for (int i = 0; i < 2; ++i)
      if (const std::size_t position = plain.find(minus_sign); position != std::string::npos)
        plain.replace(position, minus_sign.size(), "-");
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

void LineScanner::expect_end_of_line()
{
  if (!rest_of_line.empty())
    throw unexpected(word(), "the end of the line");
}

void LineScanner::take_bytes(const std::size_t n)
{
  rest_of_line = {};
  rest_of_text.remove_prefix(n);
  is_text = false;
}

InputError LineScanner::error(const std::string &cause) const
{
  if (!is_text)
    return InputError(
      fmt::format("{}: at byte {}: {}", file_name, size - rest_of_text.size(), cause));
  return InputError(fmt::format("{}:{}: {}", file_name, std::max(n_lines_read, 1U), cause));
}

InputError LineScanner::unexpected(const std::string_view found, const std::string_view what) const
{
  return error("expected " + std::string(what) + " but found " +
               (found.empty() ? "the end of the line" : "\"" + printable(found) + "\""));
}

void LineScanner::skip_blanks()
{
  while (const std::size_t length = blank_length(rest_of_line))
    rest_of_line.remove_prefix(length);
}
} // namespace helicity_mhd
