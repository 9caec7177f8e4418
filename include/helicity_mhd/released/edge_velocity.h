// For code written against the first release only.
#pragma once

#include <helicity_mhd/schemes/edge_flow.h>

namespace helicity_mhd
{
class EdgeVelocityScheme : public EdgeFlowScheme
{
public:
  using EdgeFlowScheme::EdgeFlowScheme;

protected:
  void prepare_loads(Stage &stage, const BlockVector &state, const double time, const Form form)
  {
    assemble_sources(solvers, problem, form, stage);
    prepare_constraint(stage, state, time);
  }

  /// This rank's share.
  double squared_impulse(const Stage &stage) const
  {
    return stage.squared_impulse / dealii::Utilities::MPI::n_mpi_processes(complex.communicator());
  }
};
} // namespace helicity_mhd
