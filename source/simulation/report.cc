#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/io/stop_request.h>
#include <helicity_mhd/simulation/simulation.h>

#include <fmt/format.h>
#include <sys/resource.h>

namespace helicity_mhd
{
namespace
{
/// By then the first guesses have settled. Rough steps take two to four sweeps.
constexpr double steps_before_advice = 20, many_sweeps = 6;

bool could_stop_early(const Simulation &simulation)
{
  const Parameters &parameters = simulation.parameters;
  return parameters.solver.accuracy == Parameters::Solver::Accuracy::round_off &&
         parameters.flow() != Flow::none && simulation.scheme().guarantees().helicities &&
         !simulation.finished() && !parameters.is_steady() &&
         !simulation.scheme().is_quasi_static();
}
} // namespace

double column(const Columns &columns, const std::string &name)
{
  const auto found = std::find_if(
    columns.begin(), columns.end(), [&](const auto &entry) { return entry.first == name; });
  return found == columns.end() ? std::nan("") : found->second;
}

void Timings::measure(const std::string &activity, const std::function<void()> &work)
{
  const double start = wall_seconds();
  work();
  entries[activity].seconds += wall_seconds() - start;
  ++entries[activity].calls;
}

void report_size(Log &log, const Simulation &simulation)
{
  const DeRhamComplex &complex = simulation.scheme().complex;
  const auto count = [](const Space &space) { return space.numbering.n_global_unknowns; };
  log.print(fmt::format("Mesh: {} cells of degree {} on {} rank(s)",
                        complex.mesh.n_global_cells(),
                        complex.degree,
                        n_ranks_in(complex.communicator())));
  log.print(fmt::format("Unknowns: {} ({} per edge field, {} per face field, {} per node field)",
                        simulation.scheme().n_unknowns(),
                        count(complex.edges),
                        count(complex.faces),
                        count(complex.nodes)));

  std::vector<std::string> planar;
  for (unsigned int d = 0; d < 3; ++d)
    if (simulation.planar[d])
      planar.emplace_back(1, "xyz"[d]);
  if (!planar.empty())
    log.print(fmt::format("The run is planar: the mesh has one cell along {0} and no input varies "
                          "there, so all modes that vary along {0} are held at zero.",
                          text::join(planar, " and ")));
  if (!complex.mesh.shape().is_faceted)
    return;
  const CoarseMesh &coarse = complex.mesh.shape().coarse;
  if (coarse.split_from_tetrahedra)
    log.print("Each tetrahedron of the mesh file was split into four hexahedra.");
  for (const std::string &note : complex.mesh.shape().notes)
    log.print(note);
  if (const double skew =
        std::ldexp(distortion(coarse), -static_cast<int>(simulation.parameters.mesh.refinements));
      complex.degree == 1 && skew > 0.1)
    log.print(fmt::format(
      "Warning: the cells are far from parallelepipeds (distortion {:.2f}), where degree 1 is "
      "inaccurate. The invariants are still kept. Use Degree = 2 or more Refinements.",
      skew));
}

Progress::Progress(Log &log, const Simulation &simulation)
  : log(log)
  , simulation(simulation)
  , start_time(simulation.clock.time)
  , start_seconds(wall_seconds())
  , last_line(start_seconds)
{
  auto titles = simulation.model->progress_columns();
  for (std::string &title : titles)
    std::replace(title.begin(), title.end(), '_', ' ');
  log.print(fmt::format("\n{:>8} {:>11} {:>{}} {:>5} {:>13} {:>10} {:>10} {:>10} {:>9} {:>10}",
                        "step",
                        titles[0],
                        titles[1],
                        titles[1].size(),
                        "iter.",
                        "energy",
                        "E defect",
                        "Hm defect",
                        "Hc defect",
                        "div B",
                        "time left"));
}

void Progress::update(const Columns &row)
{
  const Clock &clock = simulation.clock;
  n_steps += 1;
  n_iterations += column(row, "nonlinear_iterations");
  largest_div_b = std::max(largest_div_b, column(row, "div_b"));

  if (n_steps == steps_before_advice && n_iterations >= many_sweeps * n_steps &&
      could_stop_early(simulation))
    log.print(
      fmt::format("The steps take {:.0f} sweeps each to reach round-off. With Solver/Accuracy = "
                  "discretization they would take fewer, and the invariants would still hold.",
                  n_iterations / n_steps));

  // Ever less often, so that the log of a long run stays readable.
  const double now = wall_seconds(), elapsed = now - start_seconds;
  if (n_steps > 1 && !simulation.finished() && now - last_line < std::clamp(elapsed / 20, 2., 60.))
    return;
  last_line = now;
  constexpr double longest_time = 1e15; // It must fit an integer.
  const double left = elapsed * simulation.model->time_left(clock) / (clock.time - start_time);
  const auto seconds = std::isfinite(left) ? std::llround(std::min(left, longest_time)) : -1;
  const auto names = simulation.model->progress_columns();
  log.print(fmt::format(
    "{:8.0f} {:11.6g} {:{}.3g} {:5.0f} {:13.7e} {:10.2e} {:10.2e} {:10.2e} {:9.1e} {:>10}",
    column(row, "step"),
    column(row, names[0]),
    column(row, names[1]),
    names[1].size(),
    column(row, "nonlinear_iterations"),
    column(row, "total_energy"),
    column(row, "energy_defect"),
    column(row, "magnetic_helicity_defect"),
    column(row, "cross_helicity_defect"),
    column(row, "div_b"),
    seconds < 0 ? "-"
                : fmt::format("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)));
}

void Progress::summarize(const Columns &row, const Timings &timings) const
{
  log.print(
    fmt::format("\n{:<18} {:>19} {:>19} {:>10}", "Conservation", "at the start", "now", "defect"));
  const auto line = [&](const char *title,
                        const double initial,
                        const std::string &name,
                        const std::string &defect) {
    log.print(fmt::format("{:<18} {:19.12e} {:19.12e} {:10.2e}",
                          title,
                          initial,
                          column(row, name),
                          column(row, defect + "_defect")));
  };
  line("energy", simulation.initial.total_energy(), "total_energy", "energy");
  line("magnetic helicity",
       simulation.initial.magnetic_helicity,
       "magnetic_helicity",
       "magnetic_helicity");
  line("cross helicity", simulation.initial.cross_helicity, "cross_helicity", "cross_helicity");
  log.print(fmt::format("Largest div B: {:.1e}", std::max(largest_div_b, column(row, "div_b"))));

  log.print(
    fmt::format("\n{:<18} {:>10} {:>10} {:>12}", "Timings", "seconds", "calls", "s per call"));
  for (const auto &[activity, entry] : timings.entries)
    log.print(fmt::format("{:<18} {:10.3f} {:10.0f} {:12.4g}",
                          activity,
                          entry.seconds,
                          static_cast<double>(entry.calls),
                          entry.seconds / static_cast<double>(entry.calls)));

  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const double kilobytes = dealii::Utilities::MPI::sum(static_cast<double>(usage.ru_maxrss),
                                                       simulation.mesh.communicator());
  log.print(fmt::format("Iterations per step: {:.1f}. Peak memory of all ranks: {:.0f} MB.",
                        n_iterations / std::max(1., n_steps),
                        kilobytes * 1024 / 1'000'000));
  if (const std::string summary = simulation.model->summary(); !summary.empty())
    log.print(summary);
}
} // namespace helicity_mhd
