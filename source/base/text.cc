#include <helicity_mhd/base/text.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>

namespace helicity_mhd::text
{
namespace
{
struct Replacement
{
  std::string_view typographic, ascii;
};

// U+0096 is the en dash of a Windows-1252 file that was read as Latin-1.
constexpr Replacement replacements[] = {
  {" ", " "},       {"\t", " "},       {"\n", " "},      {"\r", " "},      {"\f", " "},
  {"\u00A0", " "},  {"\u2002", " "},   {"\u2003", " "},  {"\u2005", " "},  {"\u2007", " "},
  {"\u2009", " "},  {"\u200A", " "},   {"\u202F", " "},  {"\u3000", " "},  {"\u200B", ""},
  {"\u2061", ""},   {"\uFEFF", ""},    {"\u2212", "-"},  {"\u2010", "-"},  {"\u2011", "-"},
  {"\u2013", "-"},  {"\xC2\x96", "-"}, {"\u00D7", "*"},  {"\u00B7", "*"},  {"\u22C5", "*"},
  {"\u2217", "*"},  {"\u00F7", "/"},   {"\u2264", "<="}, {"\u2265", ">="}, {"\u2260", "!="},
  {"\u221E", "inf"}};

bool strip_a_blank(std::string_view &text)
{
  for (const auto &[blank, ascii] : replacements)
    if ((ascii.empty() || ascii == " ") && text.size() >= blank.size())
    {
      if (starts_with(text, blank))
        text.remove_prefix(blank.size());
      else if (text.substr(text.size() - blank.size()) == blank)
        text.remove_suffix(blank.size());
      else
        continue;
      return true;
    }
  return false;
}

std::size_t edit_distance(const std::string &a, const std::string &b)
{
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a)
  {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j)
    {
      const std::size_t replaced = diagonal + (c != b[j - 1]);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}
} // namespace

std::string_view trim(std::string_view text)
{
  while (strip_a_blank(text))
    continue;
  return text;
}

std::string lower(const std::string_view text)
{
  std::string result(text);
  for (char &c : result)
    if (c >= 'A' && c <= 'Z')
      c += 'a' - 'A';
  return result;
}

std::string plain(std::string_view text)
{
  std::string result;
  while (!text.empty())
  {
    Replacement step{text.substr(0, 1), text.substr(0, 1)};
    if (text[0] < ' ' || text[0] > '~')
      for (const Replacement &replacement : replacements)
        if (starts_with(text, replacement.typographic))
          step = replacement;
    result += step.ascii;
    text.remove_prefix(step.typographic.size());
  }
  return result;
}

std::string key(const std::string_view name)
{
  std::string result;
  for (const char c : lower(plain(name)))
    if (c != ' ' && c != '-' && c != '_')
      result += c;
  return result;
}

std::vector<std::string> split(const std::string_view text, const char separator)
{
  std::vector<std::string> parts;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t i = 0; i <= text.size(); ++i)
    if (i == text.size() || (text[i] == separator && depth <= 0))
    {
      parts.emplace_back(trim(text.substr(start, i - start)));
      start = i + 1;
    }
    else
      depth += (text[i] == '(') - (text[i] == ')');
  return parts;
}

std::string join(const std::vector<std::string> &parts, const std::string_view separator)
{
  return fmt::format("{}", fmt::join(parts, separator));
}

std::string quote(const std::string_view text)
{
  // Most of a line, and then the rest of a character in UTF-8.
  constexpr std::size_t usual = 60, longest = usual + 4;
  std::size_t length = std::min(text.size(), usual);
  while (length < text.size() && length < longest && (text[length] & 0xC0) == 0x80)
    ++length;

  std::string result = "'";
  for (const char c : text.substr(0, length))
    result += c == '\t' ? ' ' : static_cast<unsigned char>(c) < ' ' ? '?' : c;
  return result + (length < text.size() ? "...'" : "'");
}

std::string number(const double value)
{
  // fmt's shortest form would respell some numbers, and checkpoints compare parameters as text.
  std::string digits;
  for (int precision = 15; precision <= 17; ++precision)
  {
    digits = fmt::format("{:.{}g}", value == 0 ? 0. : value, precision);
    if (std::strtod(digits.c_str(), nullptr) == value)
      break;
  }
  return digits;
}

double distance(const std::string_view typed, const std::string_view name)
{
  // The edit distance takes quadratic time, and one or two letters are part of many names.
  constexpr std::size_t longest = 200, shortest_word = 3;
  const std::string a = key(typed.substr(0, longest)), b = key(name.substr(0, longest));
  const double edits = edit_distance(a, b) / std::max<double>({1., 1. * a.size(), 1. * b.size()});

  // People leave out or add whole words, as in "Reynolds number" or "Polynomial degree".
  const bool contained = std::min(a.size(), b.size()) >= shortest_word &&
                         (a.find(b) != std::string::npos || b.find(a) != std::string::npos);
  return contained ? edits / 2 : edits;
}

std::string nearest(const std::string_view typed, const std::vector<std::string> &names)
{
  return *std::min_element(names.begin(), names.end(), [&](const auto &a, const auto &b) {
    return distance(typed, a) < distance(typed, b);
  });
}

bool may_have_decimal_comma(const std::string_view text)
{
  for (std::size_t i = 1; i + 1 < text.size(); ++i)
    if (text[i] == ',' && is_digit(text[i - 1]) && is_digit(text[i + 1]))
      return true;
  return false;
}
} // namespace helicity_mhd::text
