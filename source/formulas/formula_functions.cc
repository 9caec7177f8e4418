#include <helicity_mhd/formulas/formula_program.h>
#include <helicity_mhd/formulas/noise.h>

#include <cmath>

namespace helicity_mhd
{
namespace
{
using Values = const double *;

/// Lambdas cannot be template arguments in C++17, so this keeps the one of each type.
template <typename Function>
FormulaFunction at_many_points(const Function &function)
{
  static const Function f = function;
  constexpr std::size_t n_arguments = std::is_invocable_v<Function, double>           ? 1
                                      : std::is_invocable_v<Function, double, double> ? 2
                                                                                      : 3;
  return {n_arguments,
          [](const std::size_t n,
             double *result,
             Values a,
             [[maybe_unused]] Values b,
             [[maybe_unused]] Values c) {
#pragma omp simd
            for (std::size_t i = 0; i < n; ++i)
              if constexpr (n_arguments == 1)
                result[i] = f(a[i]);
              else if constexpr (n_arguments == 2)
                result[i] = f(a[i], b[i]);
              else
                result[i] = f(a[i], b[i], c[i]);
          }};
}

/// For a costly function. Along a row of points, an argument is often the same.
template <typename Function>
FormulaFunction costly(const Function &function)
{
  static const Function f = function;
  return {1, [](const std::size_t n, double *result, Values a, Values, Values) {
            for (std::size_t i = 0; i < n; ++i)
              result[i] = i > 0 && a[i] == a[i - 1] && a[i] != 0 ? result[i - 1] : f(a[i]);
          }};
}

/// The library's care for overflow takes five times as long.
double hypot(const double a, const double b)
{
  constexpr double safe = 1e290;
  const double square = a * a + b * b;
  return square > 1 / safe && square < safe ? std::sqrt(square) : std::hypot(a, b);
}
} // namespace

const std::map<std::string, FormulaFunction> &formula_functions()
{
  static const std::map<std::string, FormulaFunction> functions = {
    {"sin", costly([](double a) { return std::sin(a); })},
    {"cos", costly([](double a) { return std::cos(a); })},
    {"tan", costly([](double a) { return std::tan(a); })},
    {"asin", costly([](double a) { return std::asin(a); })},
    {"acos", costly([](double a) { return std::acos(a); })},
    {"atan", costly([](double a) { return std::atan(a); })},
    {"sinh", costly([](double a) { return std::sinh(a); })},
    {"cosh", costly([](double a) { return std::cosh(a); })},
    {"tanh", costly([](double a) { return std::tanh(a); })},
    {"asinh", costly([](double a) { return std::asinh(a); })},
    {"acosh", costly([](double a) { return std::acosh(a); })},
    {"atanh", costly([](double a) { return std::atanh(a); })},
    {"exp", costly([](double a) { return std::exp(a); })},
    {"log", costly([](double a) { return std::log(a); })},
    {"log2", costly([](double a) { return std::log2(a); })},
    {"log10", costly([](double a) { return std::log10(a); })},
    {"cbrt", costly([](double a) { return std::cbrt(a); })},
    {"ceil", costly([](double a) { return std::ceil(a); })},
    {"round", costly([](double a) { return std::round(a); })},
    {"erf", costly([](double a) { return std::erf(a); })},
    {"erfc", costly([](double a) { return std::erfc(a); })},
    {"ln", costly([](double a) { return std::log(a); })},
    {"cot", costly([](double a) { return 1 / std::tan(a); })},
    {"sec", costly([](double a) { return 1 / std::cos(a); })},
    {"csc", costly([](double a) { return 1 / std::sin(a); })},
    {"sech", costly([](double a) { return 1 / std::cosh(a); })},
    {"besselj0", costly([](double a) { return j0(a); })},
    {"besselj1", costly([](double a) { return j1(a); })},
    {"sqrt", at_many_points([](double a) { return std::sqrt(a); })},
    {"abs", at_many_points([](double a) { return std::abs(a); })},
    {"floor", at_many_points([](double a) { return std::floor(a); })},
    {"sign", at_many_points([](double a) { return a > 0   ? 1.
                                                  : a < 0 ? -1.
                                                          : a; })},
    {"pow", at_many_points([](double a, double b) { return std::pow(a, b); })},
    {"atan2", at_many_points([](double a, double b) { return std::atan2(a, b); })},
    {"hypot", at_many_points([](double a, double b) { return hypot(a, b); })},
    {"mod", at_many_points([](double a, double b) { return a - b * std::floor(a / b); })},
    // A NaN on either side comes through, so that it is reported.
    {"min", at_many_points([](double a, double b) { return a < b || std::isnan(a) ? a : b; })},
    {"max", at_many_points([](double a, double b) { return a > b || std::isnan(a) ? a : b; })},
    {"if", at_many_points([](double c, double a, double b) {
       return std::isnan(c) ? c : c != 0 ? a : b;
     })}};
  return functions;
}

const std::map<std::string, FormulaFunction> &formula_operators()
{
  static const std::map<std::string, FormulaFunction> operators = {
    {"+", at_many_points([](double a, double b) { return a + b; })},
    {"-", at_many_points([](double a, double b) { return a - b; })},
    {"*", at_many_points([](double a, double b) { return a * b; })},
    {"/", at_many_points([](double a, double b) { return a / b; })},
    {"<", at_many_points([](double a, double b) { return a < b ? 1. : 0.; })},
    {"<=", at_many_points([](double a, double b) { return a <= b ? 1. : 0.; })},
    {">", at_many_points([](double a, double b) { return a > b ? 1. : 0.; })},
    {">=", at_many_points([](double a, double b) { return a >= b ? 1. : 0.; })},
    {"==", at_many_points([](double a, double b) { return a == b ? 1. : 0.; })},
    {"!=", at_many_points([](double a, double b) { return a != b ? 1. : 0.; })},
    {"&&", at_many_points([](double a, double b) { return a != 0 && b != 0 ? 1. : 0.; })},
    {"||", at_many_points([](double a, double b) { return a != 0 || b != 0 ? 1. : 0.; })},
    {"negative", at_many_points([](double a) { return -a; })},
    {"noise",
     at_many_points([](double a, double b, double c) { return noise::uniform(a, b, c); })}};
  return operators;
}
} // namespace helicity_mhd
