#pragma once

#include <helicity_mhd/models/model.h>
#include <helicity_mhd/time_stepping/steady_state.h>

namespace helicity_mhd
{
/// Advances in time, up to the end time or a steady state.
class TimeStepping : public Model
{
public:
  TimeStepping(const Parameters::TimeStepping &stepping, Log &log)
    : stepping(stepping)
    , log(log)
  {}

  void advance(Scheme &scheme, Integrator &integrator, Step &step) override;

  bool finished(const Clock &clock) const override
  {
    return time_left(clock) <= 0 || steady.is_reached();
  }
  double time_left(const Clock &clock) const override { return stepping.end_time - clock.time; }

  void save(Numbers &numbers) const override;
  void load(Numbers &numbers) override;

private:
  void step_with_retries(Scheme &scheme, Integrator &integrator, Step &step);
  void step_in_pieces(Integrator &integrator, double size, Step &step) const;

  const Parameters::TimeStepping &stepping;
  Log &log;
  /// After a failed step, the next ones are halved too, for a while.
  unsigned int halvings = 0, steps_to_keep = 0;
  SteadyState steady;
  /// Found when it is first needed.
  std::optional<double> end_of_changes;
};
} // namespace helicity_mhd
