#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/parameters/path_text.h>
#include <helicity_mhd/parameters/value_text.h>

#include <deal.II/base/parameter_handler.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <sstream>

namespace helicity_mhd
{
namespace
{
using Entry = ParameterTable::Entry;
using Limits = std::numeric_limits<double>;

std::string from_to(const double lower, const double upper)
{
  return "from " + text::number(lower) + " to " + text::number(upper);
}

Interval counts(const std::string &words, const double lower, const double upper)
{
  return {lower, upper, words + " " + from_to(lower, upper)};
}

/// A parameter of @p n numbers, which is 1 or 3.
template <std::size_t n, typename Number>
Entry &add_numbers(ParameterTable &table,
                   const std::string &name,
                   Number *variables,
                   const Interval &interval,
                   const std::string &help)
{
  std::vector<std::string> defaults(n);
  std::transform(variables, variables + n, defaults.begin(), text::number);

  const auto tidy = [&table](const Setting &setting) {
    const auto component = std::is_integral_v<Number> ? canonical::count : canonical::number;
    return n == 1 ? component(setting.text, table.constants)
                  : canonical::triple(setting.text, table.constants, component);
  };
  const auto store = [variables, interval](const std::string &value, const std::string &origin) {
    const std::vector<std::string> parts = text::split(value, ',');
    for (std::size_t i = 0; i < n; ++i)
    {
      const double x = std::strtod(parts[i].c_str(), nullptr);
      const bool fits_type = !std::is_integral_v<Number> || x == std::floor(x);
      if (!(fits_type && x >= interval.lower && x <= interval.upper))
        throw InputError(origin + ": " + text::quote(value) + " is out of range: expected " +
                         interval.words);
      variables[i] = static_cast<Number>(x);
    }
  };
  return table.add_text({name, text::join(defaults, ", "), interval.words, help}, tidy, store);
}

/// It may be empty if its default is.
Entry &add_formula_entry(ParameterTable &table,
                         Entry entry,
                         Formula &variable,
                         const unsigned int n_components)
{
  const bool optional = entry.default_text.empty();
  entry.allowed =
    std::string(n_components == 1 ? "a formula" : "three formulas separated by semicolons") +
    (optional ? ", or nothing" : "");
  entry.formulas = [&variable] { return std::vector{variable}; };
  return table.add_text(
    entry,
    [&table, optional](const Setting &setting) {
      return optional && setting.text.empty()
               ? ""
               : translate_formula(setting.text, table.constants).text;
    },
    [&variable, &table, n_components](const std::string &value, const std::string &origin) {
      variable = value.empty() ? Formula() : Formula(value, n_components, table.constants, origin);
    });
}
} // namespace

Interval Interval::between(const double lower, const double upper)
{
  return {lower, upper, "a number " + from_to(lower, upper)};
}

Interval Interval::finite()
{
  return {Limits::lowest(), Limits::max(), "a finite number"};
}

Interval Interval::non_negative()
{
  return {0, Limits::max(), "a number from 0 up"};
}

Interval Interval::positive()
{
  return {Limits::min(), Limits::max(), "a number above 0"};
}

Interval Interval::or_infinity() const
{
  return {lower, Limits::infinity(), words + ", or inf"};
}

Entry &ParameterTable::add(Name name, bool &variable, Help help)
{
  return add_text(
    {name, variable ? "true" : "false", "true | false", help},
    [](const Setting &setting) { return canonical::boolean(setting.text); },
    [&variable](const std::string &value, const std::string &) { variable = value == "true"; });
}

Entry &ParameterTable::add(Name name, double &variable, const Interval &interval, Help help)
{
  return add_numbers<1>(*this, name, &variable, interval, help);
}

Entry &
ParameterTable::add(Name name, unsigned int &variable, const int lower, const int upper, Help help)
{
  return add_numbers<1>(*this, name, &variable, counts("a whole number", lower, upper), help);
}

Entry &
ParameterTable::add(Name name, std::uint64_t &variable, const int lower, const int upper, Help help)
{
  return add_numbers<1>(*this, name, &variable, counts("a whole number", lower, upper), help);
}

Entry &ParameterTable::add(Name name, std::array<double, 3> &variable, Help help)
{
  const Interval finite{Limits::lowest(), Limits::max(), "three finite numbers"};
  return add_numbers<3>(*this, name, variable.data(), finite, help);
}

Entry &ParameterTable::add(
  Name name, std::array<unsigned int, 3> &variable, const int lower, const int upper, Help help)
{
  return add_numbers<3>(
    *this, name, variable.data(), counts("three whole numbers", lower, upper), help);
}

Entry &ParameterTable::add(Name name,
                           std::string &variable,
                           const std::vector<std::string> &choices,
                           Help help)
{
  const auto store = [&variable, choices](const std::size_t i) { variable = choices[i]; };
  return add_choice(name, choices, canonical::choice(variable, choices), store, help);
}

Entry &ParameterTable::add_choice(Name name,
                                  const std::vector<std::string> &choices,
                                  const std::string &default_choice,
                                  const std::function<void(std::size_t)> &store,
                                  Help help)
{
  return add_text(
    {name, default_choice, text::join(choices, " | "), help},
    [choices](const Setting &setting) { return canonical::choice(setting.text, choices); },
    [choices, store](const std::string &value, const std::string &) {
      store(std::find(choices.begin(), choices.end(), value) - choices.begin());
    });
}

Entry &ParameterTable::add_formula(Name name,
                                   Formula &variable,
                                   const unsigned int n_components,
                                   Help help)
{
  const std::string zero = text::join(std::vector<std::string>(n_components, "0"), "; ");
  return add_formula_entry(*this, {name, zero, "", help}, variable, n_components);
}

Entry &ParameterTable::add_optional_formula(Name name,
                                            Formula &variable,
                                            const unsigned int n_components,
                                            Help help)
{
  return add_formula_entry(*this, {name, "", "", help}, variable, n_components);
}

Entry &ParameterTable::add_path(Name name, std::filesystem::path &variable, Help help)
{
  const auto tidy = [](const Setting &setting) {
    const std::filesystem::path path = unquote_path(setting.text);
    return path.empty() ? "" : quote_path(from_any_directory(setting.directory / path).string());
  };
  const auto store = [&variable](const std::string &text, const std::string &) {
    variable = unquote_path(text);
  };
  return add_text({name, "", "a path", help}, tidy, store);
}

Entry &ParameterTable::add_text(const Entry &entry, const Tidy &tidy, const Store &store)
{
  Entry &added = declared.emplace_back(entry);
  added.name = prefix + entry.name;
  Value &value = values[added.name];
  value.text = added.default_text;
  value.tidy = tidy;
  value.stores.push_back(store);
  store(value.text, added.name);
  return added;
}

ParameterTable::Entry &
ParameterTable::add_names(Name name, std::vector<std::string> &variable, Help help)
{
  return add_text(
    {name, "", "boundaries, separated by commas, or all", help},
    [](const Setting &setting) { return canonical::names(setting.text); },
    [&variable](const std::string &value, const std::string &) {
      variable = value.empty() ? std::vector<std::string>() : text::split(value, ',');
    });
}

void ParameterTable::set(const std::string &name, const Setting &setting)
{
  Value &value = values.at(name);
  const std::string origin = setting.place + ": " + name;
  value.text = with_origin(origin, [&] { return value.tidy(setting); });
  for (const Store &store : value.stores)
    store(value.text, origin);
}

std::string ParameterTable::print(const bool with_help) const
{
  using Handler = dealii::ParameterHandler;
  Handler handler;
  for (const Entry &entry : declared)
  {
    const std::vector<std::string> parts = text::split(entry.name, '/');
    for (std::size_t i = 1; i < parts.size(); ++i)
      handler.enter_subsection(parts[i - 1]);
    const std::string help = entry.help + " Allowed: " + entry.allowed + ".";
    handler.declare_entry(parts.back(), entry.default_text, dealii::Patterns::Anything(), help);
    handler.set(parts.back(), get(entry.name));
    for (std::size_t i = 1; i < parts.size(); ++i)
      handler.leave_subsection();
  }

  std::ostringstream out;
  handler.print_parameters(
    out, (with_help ? Handler::PRM : Handler::ShortPRM) | Handler::KeepDeclarationOrder);
  return out.str();
}
} // namespace helicity_mhd
