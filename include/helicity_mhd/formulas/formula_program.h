#pragma once

#include <array>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace helicity_mhd
{
using Constants = std::map<std::string, double>;

/// A checked formula as a list of muParser assignments to the slots _0, _1, _2 and so on.
/// The first five slots are x, y, z, t and the noise::key(). A function call that is repeated is
/// evaluated once, unless it is random.
struct FormulaProgram
{
  static constexpr unsigned int noise_slot = 4;
  static constexpr unsigned int n_variables = 5;
  /// What the steps call noise::uniform().
  static constexpr char noise_function[] = "noise";

  /// The formula in canonical spelling.
  std::string text;
  /// Step i assigns to the slot n_variables + i.
  std::vector<std::string> steps;
  /// The slot of each component.
  std::vector<std::size_t> results;
  std::array<bool, 3> uses_coordinate{};
  bool uses_time = false;
  unsigned int n_random_calls = 0;

  bool is_random() const { return n_random_calls > 0; }
  bool uses_position() const { return uses_coordinate != std::array<bool, 3>{}; }
};

/// Throws an InputError with the cause. This includes what muParser would accept and misread:
/// "x = 1" as an assignment, "1,5" as 5, and "0 < x < 1" as always true.
FormulaProgram translate_formula(const std::string &text, const Constants &constants);

/// Whether formulas give this name a meaning of their own, so that no constant may take it.
bool is_reserved_name(const std::string &name);

using FormulaFunction =
  std::variant<double (*)(double), double (*)(double, double), double (*)(double, double, double)>;

/// The functions that formulas may call, by name.
const std::map<std::string, FormulaFunction> &formula_functions();
} // namespace helicity_mhd
