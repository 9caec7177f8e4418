// The grammar of formulas:
//
//   formula     = conditional {";" conditional}
//   conditional = logic ["?" conditional ":" conditional]
//   logic       = conjunction {"||" conjunction}
//   conjunction = comparison {"&&" comparison}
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
#include <cstdint>
#include <cstring>

namespace helicity_mhd
{
namespace
{
constexpr std::size_t max_length = 100'000;
constexpr unsigned int max_depth = 200;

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
      program.results.push_back(conditional());
    while (take({";"}));
    if (tokens[next].kind != Token::Kind::end)
      fail_after_operand("this ')' closes nothing");
    program.text = spell(tokens, 0, next);
    return program;
  }

private:
  using Symbols = std::initializer_list<std::string_view>;
  using Slot = std::size_t;

  Slot conditional()
  {
    descend();
    Slot slot = logic();
    if (take({"?"}))
    {
      const Slot if_true = conditional();
      if (!take({":"}))
        fail_after_operand("a '?' needs its ':'");
      slot = call("if", {slot, if_true, conditional()});
    }
    --depth;
    return slot;
  }

  /// Operands of one kind, joined from the left by any of the @p symbols.
  Slot chain(const Symbols symbols, Slot (Translator::*operand)())
  {
    Slot slot = (this->*operand)();
    while (take(symbols))
    {
      const std::string symbol = previous();
      slot = call(symbol, {slot, (this->*operand)()});
    }
    return slot;
  }

  Slot logic() { return chain({"||"}, &Translator::conjunction); }
  Slot conjunction() { return chain({"&&"}, &Translator::comparison); }
  Slot sum() { return chain({"+", "-"}, &Translator::product); }

  Slot comparison()
  {
    const Symbols relations = {"<", "<=", ">", ">=", "==", "!="};
    Slot slot = sum();
    if (take(relations))
    {
      const std::string symbol = previous();
      slot = call(symbol, {slot, sum()});
    }
    if (at(relations))
      fail("comparisons cannot be chained: write 'a < x && x < b'");
    return slot;
  }

  Slot product()
  {
    Slot slot = factor();
    for (bool divided = false; take({"*", "/"});)
    {
      if (tokens[next - 1].kind == Token::Kind::implied_product && (divided || raised))
        fail("a product without '*' is ambiguous after '/' or '^': write '*' and parentheses");
      divided = previous() == "/";
      slot = call(divided ? "/" : "*", {slot, factor()});
    }
    return slot;
  }

  Slot factor()
  {
    descend();
    bool negative = false;
    while (take({"+", "-"}))
      negative ^= previous() == "-";

    Slot slot = primary();
    const bool has_power = take({"^"});
    if (has_power)
      slot = power(slot, factor());
    raised = has_power;
    --depth;
    return negative ? call("negative", {slot}) : slot;
  }

  /// Small powers are multiplied out, which is far faster than pow().
  Slot power(const Slot base, const Slot exponent)
  {
    const double n = is_constant(exponent) && !is_constant(base) ? step(exponent).constant : 0;
    if (n != 2 && n != 3 && n != 4)
      return call("pow", {base, exponent});
    Slot slot = base;
    for (int k = 1; k < n; ++k)
      slot = call("*", {slot, base});
    return slot;
  }

  Slot primary()
  {
    if (take({"("}))
    {
      const Slot slot = conditional();
      close_parenthesis();
      return slot;
    }

    const Token &token = tokens[next];
    if (token.kind != Token::Kind::number && token.kind != Token::Kind::name)
      fail("a value is missing");
    ++next;
    if (token.kind == Token::Kind::number)
      return constant(std::strtod(token.text.c_str(), nullptr));

    const std::string lower = text::lower(token.text);
    if (formula_functions().count(lower) && take({"("}))
      return function(tokens[next - 2].text = lower);
    if (is_random_function(lower) && take({"("}))
      return random_function(tokens[next - 2].text = lower);
    if (const auto found = constants.find(token.text); found != constants.end())
      return constant(found->second);
    return built_in_name(tokens[next - 1].text);
  }

  Slot built_in_name(std::string &name)
  {
    if (!is_reserved_name(name))
      fail_on_unknown(name);

    name = text::lower(name);
    if (name == "pi")
      return constant(M_PI);
    if (name.size() > 1)
    {
      name = "inf";
      return constant(HUGE_VAL);
    }
    const Slot slot = std::string_view("xyzt").find(name);
    (name == "t" ? program.uses_time : program.uses_coordinate.at(slot)) = true;
    return slot;
  }

  Slot function(const std::string &name)
  {
    std::vector<Slot> arguments;
    do
      arguments.push_back(conditional());
    while (take({","}));
    close_parenthesis();

    for (; (name == "min" || name == "max") && arguments.size() > 2; arguments.pop_back())
      arguments[0] = call(name, {arguments[0], arguments.back()});

    const std::size_t arity = formula_functions().at(name).n_arguments;
    if (arguments.size() != arity)
      fail(name + " takes " + std::to_string(arity) + (arity == 1 ? " argument" : " arguments") +
           ", not " + std::to_string(arguments.size()) +
           (text::may_have_decimal_comma(source) ? "; write a point for a decimal comma" : ""));
    return call(name, arguments);
  }

  Slot random_function(const std::string &name)
  {
    const bool is_seeded = name == "rand_seed";
    if (is_seeded == at({")"}))
      fail(is_seeded ? "rand_seed takes 1 argument, not 0"
                     : "rand takes no argument: write rand() or rand_seed(n)");
    const Slot seed = is_seeded ? conditional() : constant(0);
    if (at({","}))
      fail("rand_seed takes 1 argument");
    close_parenthesis();

    // Its number keeps a call from being shared with another.
    return call("noise", {FormulaProgram::noise_slot, constant(program.n_random_calls++), seed});
  }

  Slot call(const std::string &name, std::vector<Slot> arguments)
  {
    const Operation operation =
      (formula_operators().count(name) ? formula_operators() : formula_functions())
        .at(name)
        .operation;
    arguments.resize(3, arguments[0]);
    const Slot a = arguments[0], b = arguments[1], c = arguments[2];
    if (!is_constant(a) || !is_constant(b) || !is_constant(c))
      return slot_of({operation, {{a, b, c}}, 0});
    double value = 0;
    operation(1, &value, &step(a).constant, &step(b).constant, &step(c).constant);
    return constant(value);
  }

  Slot constant(const double value) { return slot_of({nullptr, {}, value}); }

  Slot slot_of(const FormulaProgram::Step &wanted)
  {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &wanted.constant, sizeof(bits));
    const auto [slot, is_new] = slots.emplace(std::tuple(wanted.operation, wanted.arguments, bits),
                                              FormulaProgram::n_variables + slots.size());
    if (is_new)
      program.steps.push_back(wanted);
    return slot->second;
  }

  const FormulaProgram::Step &step(const Slot slot) const
  {
    return program.steps[slot - FormulaProgram::n_variables];
  }

  bool is_constant(const Slot slot) const
  {
    return slot >= FormulaProgram::n_variables && step(slot).operation == nullptr;
  }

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
  /// By the operation, its arguments and the bits of a constant.
  std::map<std::tuple<Operation, std::array<Slot, 3>, std::uint64_t>, Slot> slots;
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
