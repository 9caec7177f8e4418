#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/formulas/formula.h>
#include <helicity_mhd/formulas/formula_program.h>
#include <helicity_mhd/formulas/noise.h>

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <list>

namespace helicity_mhd
{
namespace
{
/// Runs a FormulaProgram, which must outlive it. muParser's bytecode points into this object.
class Machine
{
public:
  explicit Machine(const FormulaProgram &program, const std::uint64_t noise_stream = 0)
    : program(program)
    , slots(FormulaProgram::n_variables + program.steps.size())
    , noise_stream(noise_stream)
  {
    // muParser limits the length of an expression, so long programs take several.
    constexpr std::size_t batch_length = 4'000;
    std::string batch;
    for (const std::string &step : program.steps)
    {
      batch += (batch.empty() ? "" : ",") + step;
      if (batch.size() > batch_length || &step == &program.steps.back())
      {
        compile(batch);
        batch.clear();
      }
    }
  }

  Machine(const Machine &) = delete;
  Machine &operator=(const Machine &) = delete;

  std::array<double, 3> run(const std::array<double, 3> &point, const double time)
  {
    std::copy(point.begin(), point.end(), slots.begin());
    slots[3] = time;
    if (program.is_random())
      slots[FormulaProgram::noise_slot] =
        noise::key(noise_stream, point, program.uses_time ? time : 0);
    for (const mu::Parser &parser : parsers)
      parser.Eval();

    std::array<double, 3> values{};
    for (std::size_t c = 0; c < program.results.size() && c < values.size(); ++c)
      values[c] = slots[program.results[c]];
    return values;
  }

private:
  static double *find_slot(const char *name, void *machine)
  {
    return &static_cast<Machine *>(machine)->slots.at(std::stoul(name + 1));
  }

  void compile(const std::string &code)
  try
  {
    mu::Parser &parser = parsers.emplace_back();
    parser.ClearFun();
    for (const auto &entry : formula_functions())
      if (code.find(entry.first + "(") != std::string::npos)
        std::visit([&](const auto function) { parser.DefineFun(entry.first, function); },
                   entry.second);
    parser.DefineFun(FormulaProgram::noise_function, noise::uniform);
    parser.DefineOprt(
      "&", +[](double a, double b) { return a != 0 && b != 0 ? 1. : 0.; }, mu::prLAND);
    parser.DefineOprt(
      "|", +[](double a, double b) { return a != 0 || b != 0 ? 1. : 0.; }, mu::prLOR);
    parser.DefineConst("inf", HUGE_VAL);
    parser.SetVarFactory(find_slot, this);
    parser.SetExpr(code);
    parser.Eval(); // muParser parses on first use
  }
  catch (const mu::ParserError &error)
  {
    throw InputError("muParser cannot take this formula: " + text::quote(error.GetMsg()));
  }

  const FormulaProgram &program;
  std::vector<double> slots;
  std::uint64_t noise_stream;
  std::list<mu::Parser> parsers;
};

/// Without the file and the line, which a resumed run need not share.
std::string_view parameter_name(const std::string_view origin)
{
  const std::size_t colon = origin.rfind(": ");
  return colon == std::string_view::npos ? origin : origin.substr(colon + 2);
}

bool is_finite(const std::array<double, 3> &values)
{
  return std::isfinite(values[0]) && std::isfinite(values[1]) && std::isfinite(values[2]);
}
} // namespace

struct Formula::Parser
{
  Parser(const FormulaProgram &translated, const std::string &origin)
    : origin(origin)
    , program(translated)
    , is_constant(!program.uses_position() && !program.uses_time && !program.is_random())
    , machine(program, noise::stream(parameter_name(origin)))
    , constant(machine.run({}, 0))
  {}

  std::string describe_fault(const std::array<double, 3> &values) const
  {
    const unsigned int c = !std::isfinite(values[0]) ? 0 : !std::isfinite(values[1]) ? 1 : 2;
    return (program.results.size() > 1 ? "component " + std::to_string(c + 1) : "the formula") +
           " is not finite (" + (std::isnan(values[c]) ? "NaN" : text::number(values[c])) + ")";
  }

  std::string origin;
  FormulaProgram program;
  bool is_constant;
  Machine machine;
  std::array<double, 3> constant;
};

Formula::Formula(const std::string &text,
                 const unsigned int n_components,
                 const std::map<std::string, double> &constants,
                 const std::string &origin)
try
{
  const FormulaProgram program = translate_formula(text, constants);
  if (program.results.size() != n_components)
    throw InputError("expected " + std::to_string(n_components) +
                     (n_components == 1 ? " component" : " components separated by ';'") +
                     ", found " + std::to_string(program.results.size()));

  parser = std::make_shared<Parser>(program, origin);
  if (parser->is_constant && !is_finite(parser->constant))
    throw InputError(parser->describe_fault(parser->constant));
}
catch (const InputError &error)
{
  throw InputError(origin + ": " + error.what());
}

double Formula::value(const std::array<double, 3> &point, const double time) const
{
  return vector_value(point, time)[0];
}

std::array<double, 3> Formula::vector_value(const std::array<double, 3> &point,
                                            const double time) const
{
  if (!parser)
    return {};
  if (parser->is_constant)
    return parser->constant;

  const std::array<double, 3> values = parser->machine.run(point, time);
  if (!is_finite(values))
    throw InputError(fmt::format("{}: {} at x = {:g}, y = {:g}, z = {:g}{}",
                                 parser->origin,
                                 parser->describe_fault(values),
                                 point[0],
                                 point[1],
                                 point[2],
                                 depends_on_time() ? fmt::format(", t = {:g}", time) : ""));
  return values;
}

bool Formula::empty() const
{
  return !parser;
}

bool Formula::is_zero() const
{
  return !parser || (parser->is_constant && parser->constant == std::array<double, 3>{});
}

bool Formula::depends_on_time() const
{
  return parser && parser->program.uses_time;
}

bool Formula::may_vary_along(const unsigned int direction) const
{
  return is_random() || (parser && parser->program.uses_coordinate.at(direction));
}

bool Formula::is_random() const
{
  return parser && parser->program.is_random();
}

double evaluate_constant(const std::string &text, const std::map<std::string, double> &constants)
{
  const FormulaProgram program = translate_formula(text, constants);
  if (program.results.size() != 1)
    throw InputError("expected one number, found " + text::quote(text));
  if (program.is_random())
    throw InputError(text::quote(text) + " must be a constant, but rand() and rand_seed() " +
                     "differ from point to point: write them in the formula of a field");
  if (program.uses_position() || program.uses_time)
    throw InputError(text::quote(text) + " must be a constant, without x, y, z or t");

  const double value = Machine(program).run({}, 0)[0];
  if (std::isnan(value))
    throw InputError(text::quote(text) + " is not a number");
  return value;
}
} // namespace helicity_mhd
