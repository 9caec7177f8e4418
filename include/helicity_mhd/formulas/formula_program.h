#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

namespace helicity_mhd
{
using Constants = std::map<std::string, double>;

/// A function of one to three numbers, at @p n points. It ignores the arguments that it lacks.
using Operation =
  void (*)(std::size_t n, double *result, const double *a, const double *b, const double *c);

/// A checked formula as a list of steps, each of which sets one slot. The first five slots are x,
/// y, z, t and the noise::key(). What is constant is worked out beforehand, and nothing is
/// repeated.
struct FormulaProgram
{
  static constexpr unsigned int noise_slot = 4;
  static constexpr unsigned int n_variables = 5;

  struct Step
  {
    /// Null for a constant.
    Operation operation;
    std::array<std::size_t, 3> arguments;
    double constant;
  };

  /// The formula in canonical spelling.
  std::string text;
  /// Step i assigns to the slot n_variables + i.
  std::vector<Step> steps;
  /// The slot of each component.
  std::vector<std::size_t> results;
  std::array<bool, 3> uses_coordinate{};
  bool uses_time = false;
  unsigned int n_random_calls = 0;

  bool is_random() const { return n_random_calls > 0; }
  bool uses_position() const { return uses_coordinate != std::array<bool, 3>{}; }
};

/// Throws an InputError with the cause. This includes what other programs accept and misread:
/// "x = 1" as an assignment, "1,5" as 5, and "0 < x < 1" as always true.
FormulaProgram translate_formula(const std::string &text, const Constants &constants);

/// Whether formulas give this name a meaning of their own, so that no constant may take it.
bool is_reserved_name(const std::string &name);

struct FormulaFunction
{
  std::size_t n_arguments;
  Operation operation;
};

/// The functions that formulas may call by name, and those behind the operators and rand().
const std::map<std::string, FormulaFunction> &formula_functions();
const std::map<std::string, FormulaFunction> &formula_operators();
} // namespace helicity_mhd
