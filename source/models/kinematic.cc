// Induction in the flow of Initial conditions, which holds at all times:
//
//   dB/dt = curl(u x B - j / Rm)
#include <helicity_mhd/base/collective.h>
#include <helicity_mhd/conservative/given_flow.h>
#include <helicity_mhd/models/growth_fit.h>
#include <helicity_mhd/models/time_stepping.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/schemes/initial_part.h>
#include <helicity_mhd/schemes/invariants.h>

#include <fmt/format.h>

namespace helicity_mhd
{
namespace
{
/// The flow is the plain L2 projection of what is given: induction needs no div u = 0.
class KinematicScheme : public GivenFlowScheme
{
public:
  KinematicScheme(const Parameters &parameters, const Case &problem, LinearSolvers &solvers)
    : GivenFlowScheme(parameters, problem, solvers, Terms::Selection::of_the_field)
    , parameters(parameters)
    , is_steady(!parameters.initial_conditions.velocity.depends_on_time())
  {}

  BlockVector initial_state(const InitialData &data) override
  {
    BlockVector state = GivenFlowScheme::initial_state(data);
    velocity_of(state) = solvers.project(complex.edges.assemble(data.velocity.loads));
    return state;
  }

  /// The state's velocity ends each step as the given one, whatever a new mesh has made of it.
  void prepare(Stage &stage, const BlockVector &state, const double time) override
  {
    GivenFlowScheme::prepare(stage, state, time);
    stage.given_flow = flow_at(stage.time);
    Vector &u_t = velocity_of(stage.unknowns) = flow_at(time + stage.step_size);
    combine(u_t, -1, velocity_of(state));
    u_t /= stage.step_size;
  }

  /// It holds the flow of an earlier run, if that is the given one.
  bool memory_outlasts_the_mesh() const override { return true; }

private:
  const Vector &flow_at(const double time)
  {
    if (!memory.empty())
      return memory[0];
    if (flow.size() > 0 && (is_steady || time == time_of_flow))
      return flow;
    if (other_parts.size() == 0)
    {
      BlockVector state = field_list().make_state();
      add_initial_parts(parameters, *this, state);
      other_parts = velocity_of(state);
    }

    CellValues loads;
    on_all_ranks(complex.communicator(), [&] {
      loads = SampledField(complex, Form::edge, problem.initial_velocity, time).loads;
    });
    flow = solvers.project(complex.edges.assemble(loads));
    combine(flow, 1, other_parts);
    time_of_flow = time;
    return flow;
  }

  const Parameters &parameters;
  const bool is_steady;
  Vector flow, other_parts;
  double time_of_flow = 0;
};

class Kinematic : public TimeStepping
{
public:
  Kinematic(const Parameters &parameters, Log &log)
    : TimeStepping(parameters.time_stepping, log)
    , least_share(noise_margin *
                  std::max(parameters.solver.tolerance,
                           parameters.solver.accuracy == Parameters::Solver::Accuracy::round_off
                             ? projection_error
                             : rough_error))
  {}

  /// A potential field cannot grow, so the fit leaves it out.
  void advance(Scheme &scheme, Integrator &integrator, Step &step) override
  {
    if (integrator.early_stop && !grows)
      integrator.early_stop->tighten(share_in_decay);
    TimeStepping::advance(scheme, integrator, step);
    const Vector none;
    Vector unused = scheme.complex.nodes.make_vector();
    const auto norm = [&](const Vector &A, const Vector &B_harmonic) {
      return std::sqrt(invariant_forms(scheme.complex, {none, A, B_harmonic}, unused).field);
    };
    const double induced = norm(magnetic_part_of(step.state), none);
    grows = induced > std::exchange(last_induced, induced);
    fit.add(step.clock.step,
            step.clock.time,
            induced,
            least_share * fit.largest_value() +
              projection_error * norm(none, scheme.harmonic.field));
  }

  void add_columns(Columns &row) const override { row.emplace_back("growth_rate", fit.rate(0.5)); }

  std::string summary() const override
  {
    const char *opening =
      fit.is_at_round_off() && fit.largest_value() > 0
        ? "The field has decayed to round-off, so nothing is left to fit in the last steps.\n"
        : "";
    if (std::isnan(fit.rate(0.75)))
      return fmt::format("{}There are too few steps with a field to fit a growth rate.", opening);
    return fmt::format(
      "{}Growth rate of B: {:.6g}, fitted from t = {:g} to {:g}. The second half of "
      "that alone gives {:.6g}. The energy's rate is twice as large.",
      opening,
      fit.rate(0.5),
      fit.time_at(0.5),
      fit.time_at(1),
      fit.rate(0.75));
  }

  void save(Numbers &numbers) const override
  {
    TimeStepping::save(numbers);
    fit.save(numbers);
  }

  void load(Numbers &numbers) override
  {
    TimeStepping::load(numbers);
    fit.load(numbers);
  }

private:
  /// What the solvers leave in other modes decays more slowly, so it is all that remains in the
  /// end. The fit stops this far above it.
  static constexpr double noise_margin = 100, projection_error = 1e-12, rough_error = 1e-10;
  /// Of the largest field so far.
  const double least_share;
  /// A decay is followed over many decades, through which a rough step's error would outlast it.
  static constexpr double share_in_decay = 1e-5;
  double last_induced = Parameters::infinity;
  bool grows = false;
  GrowthFit fit;
};

struct KinematicPlugin : ModelPlugin
{
  std::unique_ptr<Model> make(const Parameters &parameters, Log &log) const override
  {
    return std::make_unique<Kinematic>(parameters, log);
  }

  std::unique_ptr<Scheme> make_scheme(const Parameters &parameters,
                                      const Case &problem,
                                      LinearSolvers &solvers) const override
  {
    return std::make_unique<KinematicScheme>(parameters, problem, solvers);
  }

  Flow flow() const override { return Flow::given; }

  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override
  {
    require_induction_alone(parameters, name, conflicts);
  }

  void find_unused(const Parameters &parameters, Objections &unused) const override
  {
    unused.add_if(parameters.physics.model == name,
                  {"Physics/Fluid Reynolds number",
                   "Physics/Body force",
                   "Physics/Rotation",
                   "Physics/Random force/Amplitude"},
                  "Physics/Model is kinematic, where the flow is given");
  }
};

const Registration<KinematicPlugin> registration("kinematic");
} // namespace
} // namespace helicity_mhd
