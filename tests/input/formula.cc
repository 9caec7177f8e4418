#include "reading.h"

#include <algorithm>
#include <cmath>
#include <random>

namespace helicity_mhd::reading
{
namespace
{
constexpr double x = 0.3, y = -0.7, z = 2, t = 5;

double value(const std::string &text)
{
  return Formula(text, 1, {{"B0", 3}, {"b0", -4}}).value({{x, y, z}}, t);
}

testing::AssertionResult formula_refused(const std::string &text, const std::string &part)
{
  return refused([&] { value(text); }, part);
}

/// A random formula with its value.
std::pair<std::string, double> random_formula(std::mt19937 &random, const unsigned int depth)
{
  const std::pair<std::string, double> leaves[] = {
    {"x", x}, {"y", y}, {"z", z}, {"2", 2}, {"0.5", 0.5}, {"0", 0}, {"b0", -4}};
  if (depth == 0)
    return leaves[random() % std::size(leaves)];

  const auto [f, a] = random_formula(random, depth - 1);
  const auto [g, b] = random_formula(random, random() % depth);
  const std::pair<std::string, double> nodes[] = {
    {"(" + f + "+" + g + ")", a + b},
    {"(" + f + "-" + g + "*3)", a - b * 3},
    {"(2*" + f + "/4 - -" + g + ")", a / 2 + b},
    {"(" + f + "*" + g + ")", a * b},
    {"(-" + f + "^2)", -a * a},
    {"(" + f + "^3+" + g + "^1+z^0)", a * a * a + b + 1},
    {"(atan(" + f + ")-atan(" + g + "))", std::atan(a) - std::atan(b)},
    {"(" + f + "<0.123 ? " + g + " : x)", a < 0.123 ? b : x},
    {"(" + f + "<0.123 || " + g + ">0.123 && y>0)", a < 0.123},
    {"max(" + f + "," + g + ",y)", std::max({a, b, y})}};
  return nodes[random() % std::size(nodes)];
}
} // namespace

TEST(Formula, FollowsMathematicalPrecedence)
{
  EXPECT_EQ(value("-z^2"), -4);
  EXPECT_EQ(value("-2^2"), -4);
  EXPECT_EQ(value("b0^2"), 16);
  EXPECT_EQ(value("2^3^z"), 512);
  EXPECT_EQ(value("z^-1*3"), 1.5);
  EXPECT_EQ(value("8/z/z - 1 - -t"), 6);
  EXPECT_EQ(value("1/2"), 0.5);
  EXPECT_EQ(value("1 || 0 && 0"), 1);
  EXPECT_EQ(value("x > 0 & y > 0 | z == 2"), 1);
  EXPECT_EQ(value("0.5 && 0.25"), 1);
  EXPECT_EQ(value("y > 0 ? 1 : z != 2 ? 2 : 3"), 3);
}

TEST(Formula, AgreesWithCompiledCodeOnRandomFormulas)
{
  std::mt19937 random(1);
  for (unsigned int i = 0; i < 2000; ++i)
  {
    const auto [text, expected] = random_formula(random, 1 + i % 4);
    ASSERT_NEAR(value(text), expected, 1e-11 * (1 + std::abs(expected))) << text;
  }
}

TEST(Formula, HasTheUsualFunctions)
{
  EXPECT_EQ(value("pi"), M_PI);
  EXPECT_DOUBLE_EQ(value("log(z)"), M_LN2);
  EXPECT_DOUBLE_EQ(value("atan2(y, x)"), std::atan2(y, x));
  EXPECT_DOUBLE_EQ(value("erf(x) + tanh (y)"), std::erf(x) + std::tanh(y));
  EXPECT_DOUBLE_EQ(value("asinh(-1e9*z)"), -std::log(4e9));
  EXPECT_DOUBLE_EQ(value("mod(y, 1)"), 0.3);
  EXPECT_NEAR(value("besselj0(z)"), 0.223890779141236, 1e-14);
  EXPECT_EQ(value("pow(z, 3) + min(t, 7, z)"), 10);
  EXPECT_EQ(value("if(y > 0, sqrt(y), B0)"), 3);
}

TEST(Formula, TakesOtherSpellings)
{
  EXPECT_EQ(value("z**3"), 8);
  EXPECT_EQ(value("1.d-3"), 1e-3);
  EXPECT_EQ(value(".5D+1 + 2E1"), 25);
  EXPECT_EQ(value("SIN(Pi*X)"), value("sin(pi*x)"));
  EXPECT_EQ(value("\u2212z\u00A0\u00D7\u2009π"), -z * M_PI);
  EXPECT_EQ(value("sin(2πx)"), value("sin(2*pi*x)"));
  EXPECT_EQ(value("z¹⁰ + z⁻¹"), 1024.5);
  EXPECT_EQ(value("z ≥ 2"), 1);
}

TEST(Formula, RefusesWhatCouldBeMisread)
{
  EXPECT_TRUE(formula_refused("if(x = 1, 2, 3)", "write '=='"));
  EXPECT_TRUE(formula_refused("0,5*x", "decimal comma"));
  EXPECT_TRUE(formula_refused("sin(0,5*x)", "decimal comma"));
  EXPECT_TRUE(formula_refused("x, y, z", "';' between components"));
  EXPECT_TRUE(formula_refused("0 < x < 1", "cannot be chained"));
  EXPECT_TRUE(formula_refused("1/2π", "ambiguous"));
  EXPECT_TRUE(formula_refused("z^2π", "ambiguous"));
  EXPECT_TRUE(formula_refused("t/T", "unknown name 'T'"));
  EXPECT_TRUE(formula_refused("_pi", "the nearest is pi"));
  EXPECT_TRUE(formula_refused("_0", "unknown name"));
  EXPECT_TRUE(formula_refused("1e999", "outside double precision"));
  EXPECT_TRUE(formula_refused("1e-999", "outside double precision"));
}

TEST(Formula, NamesSyntaxErrors)
{
  EXPECT_TRUE(formula_refused("", "a value is missing"));
  EXPECT_TRUE(formula_refused("x +", "a value is missing, near 'x +'"));
  EXPECT_TRUE(formula_refused("2x", "'*' is missing"));
  EXPECT_TRUE(formula_refused("sin(x", "')' is missing"));
  EXPECT_TRUE(formula_refused("x)", "closes nothing"));
  EXPECT_TRUE(formula_refused("x ? 1", "needs its ':'"));
  EXPECT_TRUE(formula_refused("sin x", "parentheses"));
  EXPECT_TRUE(formula_refused("sqr(x)", "the nearest is sqrt"));
  EXPECT_TRUE(formula_refused("atan2(x)", "takes 2 arguments, not 1"));
  EXPECT_TRUE(formula_refused("x + [y]", "'[y]'"));
  EXPECT_TRUE(formula_refused("x; y", "expected 1 component, found 2"));
}

TEST(Formula, ReportsWhereItIsNotFinite)
{
  const Formula formula("x; 1/(y - t); sqrt(z)", 3, {}, "run.prm:4: Force");
  EXPECT_EQ(formula.vector_value({{1, 3, 9}}, 1), (std::array<double, 3>{{1, 0.5, 3}}));
  EXPECT_TRUE(refused(
    [&] {
      formula.vector_value({{1, 3, 9}}, 3);
    },
    "run.prm:4: Force: component 2 is not finite (inf) at x = 1, y = 3, z = 9, t = 3"));
  EXPECT_TRUE(formula_refused("max(sqrt(y), 0)", "not finite (NaN)"));
  EXPECT_TRUE(refused([] { Formula("log(0)", 1); }, "not finite (-inf)"));
}

TEST(Formula, KnowsWhatItDependsOn)
{
  EXPECT_TRUE(Formula().empty() && Formula().is_zero());
  EXPECT_EQ(Formula().value({{x, y, z}}), 0);
  EXPECT_TRUE(Formula("0; 1 - 1; -0.0", 3).is_zero());
  EXPECT_FALSE(Formula("0", 1).empty());
  EXPECT_FALSE(Formula("0; 0; 1", 3).is_zero());
  EXPECT_FALSE(Formula("x", 1).is_zero());
  EXPECT_FALSE(Formula("tan(x)", 1).depends_on_time());
  EXPECT_TRUE(Formula("0; t; 0", 3).depends_on_time());
}

TEST(Formula, TakesLongSumsUpToItsLimits)
{
  std::string text = "0";
  double expected = 0;
  for (int k = 1; k <= 4000; ++k)
  {
    text += (k % 2 ? " + sin(" : " - sin(") + std::to_string(k) + "*x)/3";
    expected += (k % 2 ? 1 : -1) * std::sin(k * x) / 3;
  }
  EXPECT_NEAR(value(text), expected, 1e-11);
  EXPECT_TRUE(formula_refused(text + "+" + text, "the limit is 100000"));
  EXPECT_EQ(value(std::string(190, '(') + "x" + std::string(190, ')')), x);
  EXPECT_TRUE(formula_refused(std::string(90'000, '('), "nested more than 200"));
}
} // namespace helicity_mhd::reading
