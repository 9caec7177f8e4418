#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/formulas/formula.h>
#include <helicity_mhd/parameters/value_text.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace helicity_mhd::canonical
{
namespace
{
constexpr std::size_t max_names = 1000, longest_name = 64;

std::string decimal_comma_hint(const std::string &typed)
{
  return text::may_have_decimal_comma(typed) ? "; write a point for a decimal comma" : "";
}
} // namespace

std::string number(const std::string &typed, const Constants &constants)
{
  if (text::split(typed, ',').size() > 1)
    throw InputError("expected one number, found " + text::quote(typed) +
                     decimal_comma_hint(typed) +
                     (text::may_have_decimal_comma(typed) ? ", and no thousands separator" : ""));
  return text::number(evaluate_constant(typed, constants));
}

std::string count(const std::string &typed, const Constants &constants)
{
  if (typed.size() > 4 && typed[typed.size() - 4] == '.' && typed[0] != '0' &&
      typed.find_first_not_of("0123456789.") == std::string::npos)
    throw InputError("the point in " + text::quote(typed) +
                     " may be a thousands separator: write the whole number without it");
  return number(typed, constants);
}

std::string triple(const std::string &typed,
                   const Constants &constants,
                   std::string (*component)(const std::string &, const Constants &))
{
  std::vector<std::string> parts =
    text::split(typed, typed.find(';') != std::string::npos ? ';' : ',');
  if (parts.size() != 3)
    throw InputError("expected 3 components separated by commas, found " +
                     std::to_string(typed.empty() ? 0 : parts.size()) + " in " +
                     text::quote(typed) + (parts.size() > 3 ? decimal_comma_hint(typed) : ""));
  for (std::string &part : parts)
    part = component(part, constants);
  return text::join(parts, ", ");
}

std::string boolean(const std::string &typed)
{
  const std::string word = text::lower(typed);
  if (word == "true" || word == "yes" || word == "on" || word == "1")
    return "true";
  if (word == "false" || word == "no" || word == "off" || word == "0")
    return "false";
  throw InputError("expected true or false, found " + text::quote(typed));
}

std::string choice(const std::string &typed, const std::vector<std::string> &choices)
{
  for (const std::string &name : choices)
    if (text::key(name) == text::key(typed))
      return name;
  throw InputError(text::quote(typed) + " is not one of " + text::join(choices, " | ") +
                   "; the nearest is '" + text::nearest(typed, choices) + "'");
}

std::string directions(const std::string &typed)
{
  const std::string letters = text::lower(text::plain(typed));
  if (letters == "none")
    return "";
  if (letters.find_first_not_of("xyz,; ") != std::string::npos)
    throw InputError("expected any of x, y, z, found " + text::quote(typed));

  std::vector<std::string> found;
  for (const char direction : {'x', 'y', 'z'})
  {
    const auto n_times = std::count(letters.begin(), letters.end(), direction);
    if (n_times > 1)
      throw InputError(text::quote(typed) + " names " + direction + " twice");
    if (n_times == 1)
      found.emplace_back(1, direction);
  }
  return text::join(found, ", ");
}

std::string names(const std::string &typed)
{
  std::set<std::string> sorted;
  for (std::string name : text::split(typed, ','))
  {
    if (name.size() > 2 && (name[0] == '"' || name[0] == '\'') && name.back() == name[0])
      name = text::trim(name.substr(1, name.size() - 2));
    if (!name.empty() && !sorted.insert(text::lower(name) == "all" ? "all" : name).second)
      throw InputError(text::quote(name) + " is named twice");
  }
  return text::join({sorted.begin(), sorted.end()}, ", ");
}

std::string constants(const std::string &typed)
{
  Constants known;
  std::vector<std::string> definitions;
  for (const auto &[name, expression] : named_parts(typed, ',', '='))
  {
    if (text::is_digit(name[0]))
      throw InputError("the name " + text::quote(name) + " starts with a digit");
    if (is_reserved_name(name))
      throw InputError(text::quote(name) + " is built in and cannot be defined");
    const double value =
      with_origin(name, [&, &code = expression] { return evaluate_constant(code, known); });
    known[name] = value;
    definitions.push_back(name + "=" + text::number(value));
  }
  return text::join(definitions, ", ");
}

std::string named_formulas(const std::string &typed, const Constants &constants)
{
  std::vector<std::string> definitions;
  for (const auto &part : named_parts(typed, ';', ':'))
    with_origin(part.first, [&] {
      definitions.push_back(part.first + ": " + translate_formula(part.second, constants).text);
    });
  return text::join(definitions, "; ");
}

std::string conductances(const std::string &typed, const Constants &constants)
{
  std::map<std::string, std::string> values;
  for (const std::string &part : text::split(typed, ';'))
  {
    if (part.empty())
      continue;
    // A boundary of a mesh file may have any name, so named_parts() is too strict.
    const std::size_t colon = part.rfind(':');
    const std::string walls = colon == std::string::npos ? "" : names(part.substr(0, colon));
    if (walls.empty())
      throw InputError("expected BOUNDARY: NUMBER, as in 'all: 0.1', found " + text::quote(part));
    if (walls.find(':') != std::string::npos)
      throw InputError("separate the walls by semicolons, as in 'z_min: 0.01; z_max: 0.01'");
    const std::string value = with_origin(
      walls, [&] { return number(std::string(text::trim(part.substr(colon + 1))), constants); });
    if (const double c_w = std::strtod(value.c_str(), nullptr); !(c_w >= 0 && std::isfinite(c_w)))
      throw InputError(walls + ": a conductance must be finite and not negative, but this is " +
                       value);
    for (const std::string &wall : text::split(walls, ','))
      if (!values.emplace(wall, value).second)
        throw InputError(text::quote(wall) + " is named twice");
  }
  std::vector<std::string> parts;
  parts.reserve(values.size());
  for (const auto &[wall, value] : values)
    parts.emplace_back(wall).append(": ").append(value);
  return text::join(parts, "; ");
}

std::vector<std::pair<std::string, std::string>>
named_parts(const std::string &typed, const char separator, const char link)
{
  std::vector<std::pair<std::string, std::string>> parts;
  std::set<std::string> names;
  for (const std::string &part : text::split(typed, separator))
  {
    if (part.empty())
      continue;
    const std::size_t position = part.find(link);
    if (position == std::string::npos)
      throw InputError(std::string("expected NAME") + link + " VALUE, found " + text::quote(part) +
                       decimal_comma_hint(typed));

    const std::string name(text::trim(part.substr(0, position)));
    if (name.empty() || name.size() > longest_name ||
        !std::all_of(name.begin(), name.end(), text::is_name_character))
      throw InputError("the name " + text::quote(name) + " must be 1 to " +
                       std::to_string(longest_name) + " of a-z, A-Z, 0-9 and the underscore");
    if (!names.insert(name).second)
      throw InputError("the name " + text::quote(name) + " is used twice");
    if (names.size() > max_names)
      throw InputError("the limit is " + std::to_string(max_names) + " names");
    parts.emplace_back(name, text::trim(part.substr(position + 1)));
  }
  return parts;
}
} // namespace helicity_mhd::canonical
