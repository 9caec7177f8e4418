#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/formulas/formula.h>
#include <helicity_mhd/formulas/formula_program.h>
#include <helicity_mhd/formulas/noise.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace helicity_mhd
{
namespace
{
using Point = std::array<double, 3>;

/// Runs a FormulaProgram, which must outlive it, at many points at once.
class Machine
{
public:
  /// Enough to hide the cost of a step's call, while the slots of a usual formula stay in cache.
  static constexpr std::size_t width = 64;

  explicit Machine(const FormulaProgram &program, const std::uint64_t noise_stream = 0)
    : program(program)
    , slots(FormulaProgram::n_variables + program.steps.size())
    , noise_stream(noise_stream)
  {
    for (std::size_t k = 0; k < program.steps.size(); ++k)
      slots[FormulaProgram::n_variables + k].fill(program.steps[k].constant);
  }

  /// For up to @p width points.
  void run(const std::size_t n, const Point *points, const double time, Point *values)
  {
    for (std::size_t i = 0; i < n; ++i)
    {
      for (unsigned int d = 0; d < 3; ++d)
        slots[d][i] = points[i][d];
      slots[3][i] = time;
      if (program.is_random())
        slots[FormulaProgram::noise_slot][i] =
          noise::key(noise_stream, points[i], program.uses_time ? time : 0);
    }
    std::size_t slot = FormulaProgram::n_variables;
    for (const auto &[operation, from, constant] : program.steps)
      if (double *result = slots[slot++].data(); operation != nullptr)
        operation(n, result, slots[from[0]].data(), slots[from[1]].data(), slots[from[2]].data());
    for (std::size_t c = 0; c < 3; ++c)
      for (std::size_t i = 0; i < n; ++i)
        values[i][c] = c < program.results.size() ? slots[program.results[c]][i] : 0;
  }

  Point run(const Point &point, const double time)
  {
    Point value;
    run(1, &point, time, &value);
    return value;
  }

private:
  const FormulaProgram &program;
  std::vector<std::array<double, width>> slots;
  std::uint64_t noise_stream;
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
  Point value;
  vector_values(1, &point, time, &value);
  return value;
}

void Formula::vector_values(const std::size_t n,
                            const Point *points,
                            const double time,
                            Point *values) const
{
  if (!parser || parser->is_constant)
  {
    std::fill_n(values, n, parser ? parser->constant : Point{});
    return;
  }
  for (std::size_t first = 0; first < n; first += Machine::width)
    parser->machine.run(std::min(Machine::width, n - first), points + first, time, values + first);
  for (std::size_t i = 0; i < n; ++i)
    if (!is_finite(values[i]))
      throw InputError(fmt::format("{}: {} at x = {:g}, y = {:g}, z = {:g}{}",
                                   parser->origin,
                                   parser->describe_fault(values[i]),
                                   points[i][0],
                                   points[i][1],
                                   points[i][2],
                                   depends_on_time() ? fmt::format(", t = {:g}", time) : ""));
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
