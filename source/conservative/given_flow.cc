#include <helicity_mhd/conservative/given_flow.h>
#include <helicity_mhd/operators/operators.h>
#include <helicity_mhd/parameters/cross_checks.h>
#include <helicity_mhd/walls/wall_columns.h>

namespace helicity_mhd
{
GivenFlowScheme::GivenFlowScheme(const Parameters &parameters,
                                 const Case &problem,
                                 LinearSolvers &solvers,
                                 const Terms::Selection selection)
  : ConservativeScheme(parameters, problem, solvers, selection)
{
  // Of the momentum equation, only the terms' loads in Ohm's law remain.
  set_equations({[this](auto &stage, auto &r) { add_terms(stage, r); }, [](auto &&...) {}});
}

void GivenFlowScheme::prepare(Stage &stage, const BlockVector &state, const double time)
{
  // The output's stage has no length.
  stage.needs_vorticity = stage.implicit_step == 0;
  terms.prepare(stage, state, time);
  wall_map->prepare(stage);
}

Balance GivenFlowScheme::balance_rates(const Stage &stage) const
{
  const StageFields x = named(stage);
  Balance rate = ConservativeScheme::balance_rates(stage);
  rate.columns.erase(wall_columns::cross_helicity);

  // Whatever holds the flow works against the Lorentz force, and changes the state's velocity u.
  const Vector &u = velocity_of(stage.values);
  Vector ohm = zero_like(u), inertia = zero_like(u), of_B = zero_like(u), of_rate = zero_like(u);
  operators::add_cross(complex, 1, ohm, x.u, x.H);
  operators::mass(complex, inertia, x.u_t);
  operators::pairing(complex, of_B, magnetic_field(complex, harmonic, x.A));
  operators::pairing(complex, of_rate, magnetic_field(complex, {}, x.A_t));
  const auto [energy, cross_helicity] =
    sum_over_ranks(std::array{coupling * local_dot(ohm, x.j) + local_dot(inertia, u),
                              local_dot(x.u_t, of_B) + local_dot(u, of_rate)},
                   complex.communicator());
  rate.energy += energy;
  rate.cross_helicity = cross_helicity;
  return rate;
}

std::vector<std::string> GivenFlowScheme::budget_columns() const
{
  std::vector<std::string> names = ConservativeScheme::budget_columns();
  names.erase(std::remove(names.begin(), names.end(), wall_columns::cross_helicity), names.end());
  return names;
}

void require_induction_alone(const Parameters &parameters,
                             const std::string &model,
                             Objections &conflicts)
{
  if (parameters.physics.model != model)
    return;
  conflicts.add_if(parameters.discretization.scheme !=
                     Parameters::Discretization::Scheme::conservative,
                   {"Physics/Model", "Discretization/Scheme"},
                   "this model needs the conservative scheme");
  conflicts.add_if(parameters.verification.manufactured_solution != "none",
                   {"Physics/Model", "Verification/Manufactured solution"},
                   "a manufactured solution is one of the full equations");
  conflicts.add_if(parameters.verification.study == Parameters::Verification::Study::minres,
                   {"Physics/Model", "Verification/Study"},
                   "this model solves for no pressure");
}
} // namespace helicity_mhd
