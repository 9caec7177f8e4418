#include <helicity_mhd/formulas/formula_program.h>

#include <cmath>

namespace helicity_mhd
{
const std::map<std::string, FormulaFunction> &formula_functions()
{
  // These replace muParser's own, some of which lose digits or change meaning between versions.
  static const std::map<std::string, FormulaFunction> functions = {
    {"sin", +[](double a) { return std::sin(a); }},
    {"cos", +[](double a) { return std::cos(a); }},
    {"tan", +[](double a) { return std::tan(a); }},
    {"asin", +[](double a) { return std::asin(a); }},
    {"acos", +[](double a) { return std::acos(a); }},
    {"atan", +[](double a) { return std::atan(a); }},
    {"sinh", +[](double a) { return std::sinh(a); }},
    {"cosh", +[](double a) { return std::cosh(a); }},
    {"tanh", +[](double a) { return std::tanh(a); }},
    {"asinh", +[](double a) { return std::asinh(a); }},
    {"acosh", +[](double a) { return std::acosh(a); }},
    {"atanh", +[](double a) { return std::atanh(a); }},
    {"exp", +[](double a) { return std::exp(a); }},
    {"log", +[](double a) { return std::log(a); }},
    {"log2", +[](double a) { return std::log2(a); }},
    {"log10", +[](double a) { return std::log10(a); }},
    {"sqrt", +[](double a) { return std::sqrt(a); }},
    {"cbrt", +[](double a) { return std::cbrt(a); }},
    {"abs", +[](double a) { return std::abs(a); }},
    {"floor", +[](double a) { return std::floor(a); }},
    {"ceil", +[](double a) { return std::ceil(a); }},
    {"round", +[](double a) { return std::round(a); }},
    {"erf", +[](double a) { return std::erf(a); }},
    {"erfc", +[](double a) { return std::erfc(a); }},
    {"ln", +[](double a) { return std::log(a); }},
    {"cot", +[](double a) { return 1 / std::tan(a); }},
    {"sec", +[](double a) { return 1 / std::cos(a); }},
    {"csc", +[](double a) { return 1 / std::sin(a); }},
    {"sech", +[](double a) { return 1 / std::cosh(a); }},
    {"sign", +[](double a) { return a > 0   ? 1.
                                    : a < 0 ? -1.
                                            : a; }},
    {"besselj0", +[](double a) { return j0(a); }},
    {"besselj1", +[](double a) { return j1(a); }},
    {"pow", +[](double a, double b) { return std::pow(a, b); }},
    {"atan2", +[](double a, double b) { return std::atan2(a, b); }},
    {"hypot", +[](double a, double b) { return std::hypot(a, b); }},
    {"mod", +[](double a, double b) { return a - b * std::floor(a / b); }},
    // A NaN on either side comes through, so that it is reported.
    {"min", +[](double a, double b) { return a < b || std::isnan(a) ? a : b; }},
    {"max", +[](double a, double b) { return a > b || std::isnan(a) ? a : b; }},
    {"if", +[](double c, double a, double b) { return std::isnan(c) ? c
                                                      : c != 0      ? a
                                                                    : b; }}};
  return functions;
}
} // namespace helicity_mhd
