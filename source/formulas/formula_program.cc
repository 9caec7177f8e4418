// The grammar of formulas:
//
//   formula     = conditional {";" conditional}
//   conditional = logic ["?" conditional ":" conditional]
//   logic       = comparison {("&&" | "||") comparison}
//   comparison  = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
//   sum         = product {("+" | "-") product}
//   product     = factor {("*" | "/") factor}
//   factor      = {"+" | "-"} primary ["^" factor]
//   primary     = number | name | name "(" [arguments] ")" | "(" conditional ")"
//   arguments   = conditional {"," conditional}

#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/formulas/formula_program.h>
#include <helicity_mhd/formulas/formula_tokens.h>

#include <algorithm>
#include <cmath>

namespace helicity_mhd
{
namespace
{
constexpr std::size_t max_length = 100'000;
constexpr unsigned int max_depth = 200;

/// muParser takes 20,000 characters at most, so longer sums are cut into steps.
constexpr std::size_t long_sum = 2'000;

bool is_random_function(const std::string &name)
{
  return name == "rand" || name == "rand_seed";
}

class Translator
{
public:
  Translator(const std::string &text, const Constants &constants)
    : source(text)
    , constants(constants)
    , tokens(tokenize(text))
  {}

  FormulaProgram formula()
  {
    do
      program.results.push_back(slot_of(conditional()));
    while (take({";"}));
    if (tokens[next].kind != Token::Kind::end)
      fail_after_operand("this ')' closes nothing");
    program.text = spell(tokens, 0, next);
    return program;
  }

private:
  using Symbols = std::initializer_list<std::string_view>;

  std::string conditional()
  {
    descend();
    std::string code = logic();
    if (take({"?"}))
    {
      const std::string if_true = conditional();
      if (!take({":"}))
        fail_after_operand("a '?' needs its ':'");
      code = call("if", {code, if_true, conditional()});
    }
    --depth;
    return code;
  }

  std::string logic()
  {
    // muParser's own && and || round constant operands to integers. Formula defines & and |.
    std::string code = comparison();
    while (take({"&&", "||"}))
    {
      code += previous().front();
      code += comparison();
    }
    return code;
  }

  std::string comparison()
  {
    const Symbols relations = {"<", "<=", ">", ">=", "==", "!="};
    std::string code = sum();
    if (take(relations))
    {
      code += previous();
      code += sum();
    }
    if (at(relations))
      fail("comparisons cannot be chained: write 'a < x && x < b'");
    return code;
  }

  std::string sum()
  {
    std::string code = product();
    while (take({"+", "-"}))
    {
      if (code.size() > long_sum)
        code = slot_name(slot_of(code));
      code += previous();
      code += product();
    }
    return code;
  }

  std::string product()
  {
    std::string code = factor();
    for (bool divided = false; take({"*", "/"});)
    {
      if (tokens[next - 1].kind == Token::Kind::implied_product && (divided || raised))
        fail("a product without '*' is ambiguous after '/' or '^': write '*' and parentheses");
      divided = previous() == "/";
      code += previous();
      code += factor();
    }
    return code;
  }

  std::string factor()
  {
    descend();
    bool negative = false;
    while (take({"+", "-"}))
      negative ^= previous() == "-";

    std::string code = primary();
    const bool power = take({"^"});
    if (power)
    {
      // muParser multiplies out these powers of a variable, which is far faster than pow().
      const std::string exponent = factor();
      if ((exponent == "2" || exponent == "3" || exponent == "4") && code[0] == '(' &&
          code.find('_') != std::string::npos)
        code = slot_name(slot_of(code));
      code = "(" + code + "^" + exponent + ")";
    }
    raised = power;
    --depth;
    return negative ? "(-" + code + ")" : code;
  }

  std::string primary()
  {
    if (take({"("}))
    {
      const std::string code = conditional();
      close_parenthesis();
      return "(" + code + ")";
    }

    const Token &token = tokens[next];
    if (token.kind != Token::Kind::number && token.kind != Token::Kind::name)
      fail("a value is missing");
    ++next;
    if (token.kind == Token::Kind::number)
      return token.text;

    const std::string lower = text::lower(token.text);
    if (formula_functions().count(lower) && take({"("}))
      return function(tokens[next - 2].text = lower);
    if (is_random_function(lower) && take({"("}))
      return random_function(tokens[next - 2].text = lower);
    if (const auto constant = constants.find(token.text); constant != constants.end())
      return "(" + text::number(constant->second) + ")";
    return built_in_name(tokens[next - 1].text);
  }

  std::string built_in_name(std::string &name)
  {
    if (!is_reserved_name(name))
      fail_on_unknown(name);

    name = text::lower(name);
    if (name == "pi")
      return text::number(M_PI);
    if (name.size() > 1)
      return name = "inf";
    const std::size_t slot = std::string_view("xyzt").find(name);
    (name == "t" ? program.uses_time : program.uses_coordinate.at(slot)) = true;
    return slot_name(slot);
  }

  std::string function(const std::string &name)
  {
    std::vector<std::string> arguments;
    do
      arguments.push_back(conditional());
    while (take({","}));
    close_parenthesis();

    for (; (name == "min" || name == "max") && arguments.size() > 2; arguments.pop_back())
      arguments[0] = call(name, {arguments[0], arguments.back()});

    const std::size_t arity = formula_functions().at(name).index() + 1;
    if (arguments.size() != arity)
      fail(name + " takes " + std::to_string(arity) + (arity == 1 ? " argument" : " arguments") +
           ", not " + std::to_string(arguments.size()) +
           (text::may_have_decimal_comma(source) ? "; write a point for a decimal comma" : ""));
    return call(name, arguments);
  }

  std::string random_function(const std::string &name)
  {
    const bool is_seeded = name == "rand_seed";
    if (is_seeded == at({")"}))
      fail(is_seeded ? "rand_seed takes 1 argument, not 0"
                     : "rand takes no argument: write rand() or rand_seed(n)");
    const std::string seed = is_seeded ? conditional() : "0";
    if (at({","}))
      fail("rand_seed takes 1 argument");
    close_parenthesis();

    // The slot keeps the call from being folded, and its number from being shared.
    return call(
      FormulaProgram::noise_function,
      {slot_name(FormulaProgram::noise_slot), std::to_string(program.n_random_calls++), seed});
  }

  std::string call(const std::string &name, const std::vector<std::string> &arguments)
  {
    // A call on constants stays in place, where muParser folds it.
    const std::string code = name + "(" + text::join(arguments, ",") + ")";
    const bool constant = code.find('_') == std::string::npos && code.size() < long_sum;
    return constant ? code : slot_name(slot_of(code));
  }

  std::size_t slot_of(const std::string &code)
  {
    const auto [slot, is_new] = slots.emplace(code, FormulaProgram::n_variables + slots.size());
    if (is_new)
      program.steps.push_back(slot_name(slot->second) + "=(" + code + ")");
    return slot->second;
  }

  static std::string slot_name(const std::size_t slot) { return "_" + std::to_string(slot); }

  bool at(const Symbols symbols) const
  {
    return std::find(symbols.begin(), symbols.end(), tokens[next].text) != symbols.end();
  }

  bool take(const Symbols symbols)
  {
    const bool found = at(symbols);
    next += found;
    return found;
  }

  const std::string &previous() const { return tokens[next - 1].text; }

  void close_parenthesis()
  {
    if (!take({")"}))
      fail_after_operand("a ')' is missing");
  }

  /// Both conditional() and factor() descend, so a level of parentheses counts twice.
  void descend()
  {
    if (++depth > 2 * max_depth)
      fail("the formula is nested more than " + std::to_string(max_depth) + " deep");
  }

  [[noreturn]] void fail(const std::string &cause) const
  {
    const std::size_t begin = next - std::min<std::size_t>(next, 6);
    const std::string place = spell(tokens, begin, std::min(next + 3, tokens.size()));
    throw InputError(cause + (place.empty() ? "" : ", near " + text::quote(place)));
  }

  [[noreturn]] void fail_after_operand(const std::string &cause_at_an_end) const
  {
    if (at({","}) && text::may_have_decimal_comma(source))
      fail("this looks like a decimal comma: write a point in a number and ';' between components");
    if (at({","}))
      fail("a comma separates only a function's arguments: write ';' between components");
    if (at({"="}))
      fail("'=' does not compare: write '=='");
    if (at({":"}))
      fail("this ':' follows no '?'");
    fail(at({")", ";", ""}) ? cause_at_an_end : "an operator such as '*' is missing");
  }

  [[noreturn]] void fail_on_unknown(const std::string &name) const
  {
    if (formula_functions().count(text::lower(name)))
      fail("the function " + name + " needs its argument in parentheses");
    if (is_random_function(text::lower(name)))
      fail("the function " + name + " needs parentheses: write rand() or rand_seed(n)");

    std::vector<std::string> names = {"rand", "rand_seed"};
    if (at({"("}))
    {
      for (const auto &function : formula_functions())
        names.push_back(function.first);
      fail("unknown function " + text::quote(name) + " (the nearest is " +
           text::nearest(name, names) + ")");
    }
    names = {"x", "y", "z", "t", "pi", "inf"};
    for (const auto &constant : constants)
      names.push_back(constant.first);
    const std::string nearest = text::nearest(name, names);
    constexpr double half_the_letters = 0.5;
    fail("unknown name " + text::quote(name) + " (" +
         (text::distance(name, nearest) <= half_the_letters ? "the nearest is " + nearest + "; "
                                                            : "") +
         "define your own in Constants)");
  }

  const std::string &source;
  const Constants &constants;
  std::vector<Token> tokens;
  std::size_t next = 0;
  unsigned int depth = 0;
  /// Whether the last factor was a power.
  bool raised = false;
  std::map<std::string, std::size_t> slots;
  FormulaProgram program;
};
} // namespace

FormulaProgram translate_formula(const std::string &text, const Constants &constants)
{
  if (text.size() > max_length)
    throw InputError("the formula has " + std::to_string(text.size()) +
                     " characters, and the limit is " + std::to_string(max_length));
  return Translator(text, constants).formula();
}

bool is_reserved_name(const std::string &name)
{
  // A capital T is more often a period that the user forgot to define than the time.
  const std::string lower = text::lower(name);
  return name == "t" || lower == "x" || lower == "y" || lower == "z" || lower == "pi" ||
         lower == "inf" || lower == "infinity";
}
} // namespace helicity_mhd
