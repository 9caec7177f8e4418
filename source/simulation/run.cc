// set up -> (step -> adapt -> diagnose -> write)*
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/input_checks/input_checks.h>
#include <helicity_mhd/io/file_names.h>
#include <helicity_mhd/io/stop_request.h>
#include <helicity_mhd/io/table.h>
#include <helicity_mhd/simulation/restart.h>
#include <helicity_mhd/simulation/run.h>
#include <helicity_mhd/simulation/snapshot.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
using Mode = OutputDirectory::Mode;

/// A pipe can be read only once.
TextReader reading_once(MPI_Comm communicator)
{
  return [communicator, text = std::make_shared<std::optional<std::string>>()](
           const std::filesystem::path &path, const std::uintmax_t max_bytes) {
    return *text ? **text : text->emplace(broadcast_text_file(communicator, path, max_bytes));
  };
}

/// The quick checks, which come before anything large is built, and then the shape.
Shape check_and_make_shape(const Parameters &parameters, const Mode mode, MPI_Comm communicator)
{
  const TextReader read = reading_once(communicator);
  check_size(parameters,
             count_finest_cells(parameters, count_starting_cells(parameters, read)),
             communicator);
  OutputDirectory::check(communicator, parameters.output.directory, mode);
  Shape shape = make_shape(parameters, read);
  [[maybe_unused]] const Walls names_are_good(parameters.walls, shape);
  return shape;
}

std::optional<Checkpoint>
find_checkpoint(CheckpointStore &store, const Mesh &mesh, const Input &input, Log &log)
{
  std::optional<Checkpoint> checkpoint = store.open_newest();
  for (const std::string &warning : store.warnings())
    log.print("Warning: " + warning);
  if (checkpoint)
    check_resumable(*checkpoint, mesh, input, log);
  return checkpoint;
}

class Run
{
public:
  Run(const Input &input, const Shape &shape, const Mode mode, MPI_Comm communicator, Log &log)
    : input(input)
    , parameters(input.parameters)
    , log(log)
    , simulation(parameters, shape, communicator, log)
    , store(communicator, parameters.output.directory)
  {
    // An earlier run's files are touched only once the input has proved good.
    std::optional<std::uint64_t> resumed_step;
    if (mode == Mode::resume)
    {
      directory.emplace(communicator, parameters.output.directory, mode);
      if (const auto checkpoint = find_checkpoint(store, simulation.mesh, input, log))
      {
        read_checkpoint(*checkpoint, simulation);
        resumed_step = checkpointed_step = simulation.clock.step;
        log.print(
          fmt::format("Resuming from step {}, t = {:g}.", *resumed_step, simulation.clock.time));
      }
      else
        log.print("There is no checkpoint to resume from, so the run starts at t = 0.");
    }
    if (!resumed_step)
      simulation.start(input);

    if (!directory)
      directory.emplace(communicator, parameters.output.directory, mode);
    open_log_and_echo(*directory, input, log);
    table.emplace(communicator, directory->path() / file_names::diagnostics, resumed_step);
    series.emplace(communicator, directory->path(), resumed_step);
    row = simulation.basic_row();
    if (!resumed_step)
      simulation.add_diagnostics(row);
    timings.entries["set-up"] = {wall_seconds(), 1};
    if (!resumed_step)
      table->add_row(row);
    if (!resumed_step || simulation.finished())
      snapshot();
  }

  ExitStatus loop()
  {
    const Parameters::Checkpoints &checkpoints = parameters.checkpoints;
    StopRequest stop(simulation.mesh.communicator(),
                     directory->path(),
                     60 * checkpoints.wall_time_limit_in_minutes,
                     60 * checkpoints.minutes_between_checkpoints);
    Progress progress(log, simulation);
    std::optional<std::string> reason;
    while (!simulation.finished() && !reason)
    {
      keeping_the_last_good_state([&] {
        timings.measure("time steps", [&] { simulation.step(); });
        if (simulation.adaptation_due())
          timings.measure("adaptation", [&] { adapt(); });
        timings.measure("diagnostics", [&] { diagnose(); });
        progress.update(row);
        if (simulation.finished() ||
            simulation.clock.passed_multiple_of(parameters.output.time_between_snapshots))
          snapshot();
      });

      reason = stop.reason();
      if (stop.checkpoint_due() ||
          (checkpoints.steps_between_checkpoints > 0 &&
           simulation.clock.step % checkpoints.steps_between_checkpoints == 0))
      {
        checkpoint();
        stop.checkpoint_written();
      }
    }

    // The checkpoint goes first, since a launcher may soon kill a run that it has told to stop.
    checkpoint();
    if (!simulation.finished())
      keeping_the_last_good_state([&] { snapshot(); });
    progress.summarize(row, timings);
    if (const std::string failure = simulation.model->failure(); !failure.empty())
      throw CollectiveError(failure);
    log.print(simulation.finished() ? "Done. The results are in " + directory->path().string()
                                    : "Stopping: " + *reason + ". Continue with --resume.");
    return simulation.finished() ? done : stopped_early;
  }

private:
  void adapt()
  {
    const auto changes = simulation.mark();
    simulation.model->note_adaptation(changes.has_value());
    if (!changes)
      return;
    simulation.verify_state();
    before_adaptation.emplace(SavedState(simulation, input), simulation.basic_row());
    simulation.adapt(*changes, before_adaptation->first.cells());
    before_adaptation.reset();
  }

  void diagnose()
  {
    Columns next = simulation.basic_row();
    simulation.add_diagnostics(next);
    table->add_row(next);
    row = next;
  }

  /// These errors reach all ranks at once. Any other may have left some of them waiting.
  void keeping_the_last_good_state(const std::function<void()> &work)
  {
    try
    {
      work();
    }
    catch (const CollectiveError &error)
    {
      throw std::runtime_error(error.what() + save_after_failure());
    }
  }

  /// Returns the sentence that says where the last good state is.
  std::string save_after_failure()
  {
    const auto attempt = [](const std::function<void()> &work) {
      try
      {
        work();
        return true;
      }
      catch (const CollectiveError &)
      {
        return false;
      }
    };

    // The first error is the one to report, and a disk that is full fails these too.
    const bool lacks_row = column(row, "step") < static_cast<double>(simulation.clock.step);
    if (before_adaptation)
      attempt([&] {
        table->add_row(before_adaptation->second);
        write(before_adaptation->first);
      });
    else if (attempt([&] {
               simulation.verify_state();
               if (lacks_row && !attempt([&] { diagnose(); }))
                 table->add_row(simulation.basic_row());
               checkpoint();
             }) &&
             !attempt([&] { snapshot(); }))
      log.print("The last good state has no snapshot, because that failed too.");

    return checkpointed_step
             ? fmt::format("\nThe last good state, of step {}, is in the checkpoint.",
                           *checkpointed_step)
             : "\nThere is no checkpoint.";
  }

  void snapshot()
  {
    if (std::isfinite(parameters.output.time_between_snapshots))
      timings.measure("snapshots", [&] { write_snapshot(*series, simulation); });
  }

  void checkpoint()
  {
    if (checkpointed_step == simulation.clock.step)
      return;
    timings.measure("checkpoints", [&] {
      simulation.verify_state();
      write(SavedState(simulation, input));
    });
  }

  void write(const SavedState &saved)
  {
    table->sync();
    saved.write(store);
    directory->note_checkpoint();
    checkpointed_step = saved.step();
  }

  const Input &input;
  const Parameters &parameters;
  Log &log;
  Simulation simulation;
  CheckpointStore store;
  std::optional<OutputDirectory> directory;
  std::optional<CsvTable> table;
  std::optional<TimeSeries> series;
  std::optional<std::uint64_t> checkpointed_step;
  /// Set while the simulation is between two meshes.
  std::optional<std::pair<SavedState, Columns>> before_adaptation;
  Columns row;
  Timings timings;
};
} // namespace

void open_log_and_echo(const OutputDirectory &directory, const Input &input, Log &log)
{
  log.open(directory.path());
  if (!directory.warning().empty())
    log.print("Warning: " + directory.warning());
  directory.write(file_names::parameters, input.echo);
}

ExitStatus after_input_checks(const std::function<ExitStatus()> &solve)
{
  try
  {
    return solve();
  }
  catch (const InputError &error)
  {
    throw std::runtime_error(error.what());
  }
}

ExitStatus run(const Input &input, const Mode mode, MPI_Comm communicator, Log &log)
{
  StopRequest::catch_signals();
  const Shape shape = check_and_make_shape(input.parameters, mode, communicator);
  if (input.parameters.verification.study != Parameters::Verification::Study::none)
    return run_study(input, shape, mode, communicator, log);
  Run started(input, shape, mode, communicator, log);
  return after_input_checks([&] { return started.loop(); });
}

ExitStatus validate(const Input &input, const Mode mode, MPI_Comm communicator, Log &log)
{
  const Parameters &parameters = input.parameters;
  const TextReader read = reading_once(communicator);
  check_limits(parameters,
               count_finest_cells(parameters, count_starting_cells(parameters, read)),
               communicator);
  OutputDirectory::check(communicator, parameters.output.directory, mode);

  bool resumes = false;
  const bool may_resume =
    mode == Mode::resume && std::filesystem::exists(parameters.output.directory);
  // The comparison needs only the coarse mesh.
  if (may_resume && !fits(parameters, 0, 0, communicator))
    log.print("Warning: no checkpoint was compared, since not even the coarse mesh fits here.");
  else if (may_resume)
  {
    Shape shape = make_shape(parameters, read);
    shape.starting_level = 0;
    CheckpointStore store(communicator, parameters.output.directory);
    resumes = find_checkpoint(store, Mesh(shape, communicator), input, log).has_value();
  }
  validate_fields(input, read, resumes, communicator, log);
  log.print("The input is valid.");
  return done;
}
} // namespace helicity_mhd
