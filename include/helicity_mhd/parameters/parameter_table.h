#pragma once

#include <helicity_mhd/formulas/formula_program.h>
#include <helicity_mhd/parameters/parameters.h>
#include <helicity_mhd/parameters/settings.h>

#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <string>
#include <vector>

namespace helicity_mhd
{
/// The numbers that a parameter takes, with the words that say so.
struct Interval
{
  static Interval between(double lower, double upper);
  static Interval finite();
  static Interval non_negative();
  static Interval positive();
  Interval or_infinity() const;

  double lower;
  double upper;
  std::string words;
};

/// All parameters. It takes values as people type them. Each add() binds a name to a variable,
/// which must outlive the table. A number's or choice's default is its present value.
/// The entry that comes back takes what else is to be said of the parameter.
class ParameterTable
{
public:
  struct Entry
  {
    /// With its subsections, as in "Mesh/Cells".
    std::string name;
    std::string default_text;
    std::string allowed;
    std::string help;

    bool may_change_on_resume = true;
    FormulaUse use = FormulaUse::in_the_equations;
    /// The formulas that it holds at present.
    std::function<std::vector<Formula>()> formulas{};

    /// For a parameter that gives the stored coefficients their meaning.
    void fix_on_resume() { may_change_on_resume = false; }
    void evaluate(const FormulaUse where) { use = where; }
  };

  /// Turns a setting into canonical text or throws an InputError with the cause.
  using Tidy = std::function<std::string(const Setting &)>;
  /// Takes canonical text and the origin that opens the messages of a Formula.
  using Store = std::function<void(const std::string &text, const std::string &origin)>;
  using Name = const std::string &;
  using Help = const std::string &;

  ParameterTable() = default;
  ParameterTable(const ParameterTable &) = delete;

  /// What is added from now on goes into @p section, as in "Mesh/Adaptivity".
  void begin_section(const std::string &section) { prefix = section + "/"; }

  Entry &add(Name name, bool &variable, Help help);
  Entry &add(Name name, double &variable, const Interval &interval, Help help);
  Entry &add(Name name, unsigned int &variable, int lower, int upper, Help help);
  Entry &add(Name name, std::uint64_t &variable, int lower, int upper, Help help);
  Entry &add(Name name, std::array<double, 3> &variable, Help help);
  Entry &add(Name name, std::array<unsigned int, 3> &variable, int lower, int upper, Help help);
  Entry &add(Name name, std::string &variable, const std::vector<std::string> &choices, Help help);

  /// @p choices are in the order of the enumerators.
  template <typename Enum>
  Entry &add(Name name, Enum &variable, const std::vector<std::string> &choices, Help help)
  {
    const auto store = [&variable](const std::size_t i) { variable = static_cast<Enum>(i); };
    return add_choice(name, choices, choices.at(static_cast<std::size_t>(variable)), store, help);
  }

  /// A formula that is zero by default.
  Entry &add_formula(Name name, Formula &variable, unsigned int n_components, Help help);
  /// A formula that may be empty, and is by default.
  Entry &add_optional_formula(Name name, Formula &variable, unsigned int n_components, Help help);
  /// A list of boundaries, which is empty by default.
  Entry &add_names(Name name, std::vector<std::string> &variable, Help help);
  /// A path relative to the parameter file that names it, and empty by default.
  Entry &add_path(Name name, std::filesystem::path &variable, Help help);
  /// A parameter with a syntax of its own.
  Entry &add_text(const Entry &entry, const Tidy &tidy, const Store &store);

  /// Checks the setting and writes it to the variable. Throws an InputError with place and name.
  void set(const std::string &name, const Setting &setting);

  /// The canonical text of the value in force.
  std::string get(const std::string &name) const { return values.at(name).text; }

  /// All values in force as a parameter file.
  std::string print(bool with_help) const;

  /// In the order in which they were added.
  const std::deque<Entry> &entries() const { return declared; }

  /// The user's constants, for numbers and formulas that are set from now on.
  Constants constants;

private:
  Entry &add_choice(Name name,
                    const std::vector<std::string> &choices,
                    const std::string &default_choice,
                    const std::function<void(std::size_t)> &store,
                    Help help);

  struct Value
  {
    std::string text;
    Tidy tidy;
    /// Several, if several plug-ins declare the name.
    std::vector<Store> stores;
  };

  std::deque<Entry> declared;
  std::map<std::string, Value> values;
  std::string prefix;
};

/// Binds every field of @p parameters to its name, allowed values and help text.
void declare_parameters(ParameterTable &table, Parameters &parameters);
} // namespace helicity_mhd
