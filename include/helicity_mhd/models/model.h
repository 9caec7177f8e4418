#pragma once

#include <helicity_mhd/diagnostics/diagnostic.h>
#include <helicity_mhd/io/log.h>
#include <helicity_mhd/time_stepping/clock.h>

namespace helicity_mhd
{
/// Named numbers that go into a checkpoint.
using Numbers = std::map<std::string, double>;

/// What a step is, and when a run ends. Adaptation, the guard, output and checkpoints are shared by
/// all models. A model outlives the meshes, so it keeps no vectors.
class Model
{
public:
  virtual ~Model() = default;

  /// Goes in as a copy of the present, which the run takes back only if the guard agrees.
  struct Step
  {
    BlockVector state;
    /// A model without time counts in whatever measures its progress.
    Clock clock;
    /// What the balance laws predict for this step. A steady model gives their rates.
    Balance change{};
    unsigned int n_iterations = 0;
  };

  /// Throws a ConvergenceError if there is no way on.
  virtual void advance(Scheme &scheme, Integrator &integrator, Step &step) = 0;

  virtual bool finished(const Clock &clock) const = 0;

  /// False where a new mesh would spoil a finished result.
  virtual bool may_adapt(const Clock &) const { return true; }

  /// With an @p interval of Mesh/Adaptivity that is above zero. The second follows each look at the
  /// mesh.
  virtual bool is_due_to_adapt(const Clock &clock, const unsigned int interval) const
  {
    return clock.step % interval == 0 && may_adapt(clock);
  }
  virtual void note_adaptation(bool /*has_changed*/) {}

  /// Why a finished run has no result, if it has none. It then ends with status 1.
  virtual std::string failure() const { return ""; }

  /// How far Clock::time has still to go, or NaN if that is not known.
  virtual double time_left(const Clock &) const { return std::nan(""); }

  virtual void add_columns(Columns &) const {}

  /// The two columns that say in the progress line how far it has come.
  virtual std::array<std::string, 2> progress_columns() const { return {{"time", "step_size"}}; }

  /// What to do about lost resolution besides refining, if the model has a way of its own.
  virtual std::string remedy() const { return ""; }

  /// The last words of the log's summary.
  virtual std::string summary() const { return ""; }

  /// What a resumed run needs besides the state and the clock. load() erases what it takes.
  virtual void save(Numbers &) const {}
  virtual void load(Numbers &) {}
};

/// A choice of Physics/Model.
class ModelPlugin : public ModelChoice
{
public:
  /// Both arguments outlive the model.
  virtual std::unique_ptr<Model> make(const Parameters &parameters, Log &log) const = 0;

  /// Once for each mesh. By default it is the one that Discretization/Scheme chooses.
  virtual std::unique_ptr<Scheme>
  make_scheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers) const
  {
    return helicity_mhd::make_scheme(parameters, problem, solvers);
  }
};

/// Removes the number @p name and returns it, or 0 if there is none.
inline double take(Numbers &numbers, const std::string &name)
{
  const auto entry = numbers.extract(name);
  return entry ? entry.mapped() : 0;
}
} // namespace helicity_mhd
