// du/dt = ... + f, and for a manufactured solution also dA/dt = ... - s
//
// The work of f is (f, u) on the energy and (f, H) on the cross helicity.
#include <helicity_mhd/schemes/loads.h>
#include <helicity_mhd/schemes/term.h>

namespace helicity_mhd
{
namespace
{
class BodyForce : public Term
{
public:
  BodyForce(LinearSolvers &solvers, const Case &problem)
    : Term(solvers)
    , problem(problem)
  {}

  void prepare(Stage &stage) override { assemble_sources(solvers, problem, Form::edge, stage); }

  void add_loads(const Stage &stage, const StageFields &, const Loads &loads) const override
  {
    combine(loads.momentum, 1, stage.force);
    combine(loads.ohm, -1, stage.electric_source);
  }

private:
  const Case &problem;
};

struct BodyForcePlugin : BasicTermPlugin
{
  std::unique_ptr<Term>
  make(const Parameters &, const Case &problem, LinearSolvers &solvers) const override
  {
    return problem.sources ? std::make_unique<BodyForce>(solvers, problem) : nullptr;
  }
};

const Registration<BodyForcePlugin> registration("body force");
} // namespace
} // namespace helicity_mhd
