// A sweep inverts the diffusion of each field and leaves the couplings to GMRES. In a long step
// those are far stronger than the inertia. The sweep is therefore that of a shorter step, whose
// inertia stands in for them. The iterations then depend on the Reynolds and Hartmann numbers, and
// hardly on the mesh.
#include <helicity_mhd/newton/jacobian_inverse.h>

namespace helicity_mhd
{
namespace
{
/// The residuals are differentiated with a change of this relative size, at which their quadratic
/// terms and their round-off both stay below what single precision leaves.
constexpr double difference = 1e-7;
/// Of the inner solves. Better ones would save few iterations.
constexpr double reduction = 0.1;

class SweepInverse : public JacobianInverse
{
public:
  explicit SweepInverse(const StageEquations &equations)
    : equations(equations)
    , scheme(equations.scheme)
    , r(scheme.field_list().make_unknowns())
  {}

  bool set_up(const BlockVector &, bool) override
  {
    stages = equations.stages;
    ratios.clear();
    for (const NamedField &field : scheme.field_list().state())
      ratios.push_back(1 / (1 + scheme.coupling_rate(stages[0], field) * stages[0].implicit_step));
    at_iterate.clear();
    for (Stage &stage : stages)
    {
      remove_constant(stage.unknowns.block("P"));
      stage.is_linear = true;
      // The equations are linear in these. From zero, their corrections differ by an exact
      // gradient.
      for (const NamedField &field : scheme.field_list().unknowns())
        if (!field.part_of.empty())
          stage.unknowns.block(field.part_of) = stage.unknowns.block(field.name) = 0;
      scheme.residual(stage, at_iterate.emplace_back(r));
    }
    trial = stages;
    return true;
  }

  void apply(BlockVector &correction, const BlockVector &residual, const double size) override
  {
    const double factor = size > 0 ? difference / size : 1;
    correction = residual;
    equations.rescale_residual(correction, ratios);
    const std::size_t n = r.n_blocks();
    for (std::size_t i = 0; i < stages.size(); ++i)
    {
      Stage &stage = trial[i];
      stage.unknowns = stages[i].unknowns;
      velocity_of(stage.values) = velocity_of(stages[i].values);
      for (const Equations &group : scheme.all_equations())
      {
        group.residual(stage, r);
        for (const std::string &name : group.unknowns)
        {
          const std::size_t b = equations.beside(i * n, name);
          combine(r.block(name), -1, at_iterate[i].block(name));
          combine(r.block(name), factor, correction.block(b));
          if (b % n < ratios.size())
            stage.implicit_step = ratios[b % n] * stages[i].implicit_step;
        }
        // A flow without a field spends no time on it.
        if (std::any_of(group.unknowns.begin(), group.unknowns.end(), [&](const std::string &name) {
              return dot(r.block(name), r.block(name)) != 0;
            }))
          group.add_inverse(stage, r, reduction);
      }
      for (std::size_t b = 0; b < n; ++b)
      {
        combine(stage.unknowns.block(b), -1, stages[i].unknowns.block(b));
        combine(correction.block(i * n + b), 1 / factor, stage.unknowns.block(b), 0);
      }
      remove_constant(correction.block(equations.beside(i * n, "P")));
    }
    equations.rescale_correction(correction, ratios);
  }

  unsigned int patience() const override { return most_sweep_iterations; }

private:
  /// A sweep does that too, which would look like a response.
  static void remove_constant(Vector &P)
  {
    if (P.space().contains_constants())
      P.space().remove_mean(P);
  }

  const StageEquations &equations;
  Scheme &scheme;
  std::vector<Stage> stages, trial;
  std::vector<BlockVector> at_iterate;
  BlockVector r;
  /// Of each field's shorter step to the true one.
  std::vector<double> ratios;
};
} // namespace

std::unique_ptr<JacobianInverse> make_sweep_inverse(const StageEquations &equations)
{
  return std::make_unique<SweepInverse>(equations);
}
} // namespace helicity_mhd
