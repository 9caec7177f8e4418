// Between a simulation and a checkpoint. doc/checkpoint_format.md describes what is stored.
#pragma once

#include <helicity_mhd/io/checkpoint_store.h>
#include <helicity_mhd/parameters/reader.h>
#include <helicity_mhd/simulation/simulation.h>

namespace helicity_mhd
{
CellKey key_of(const CellName &name);

/// Of the coarse cells' vertices in their order, which is the frame of the stored coefficients.
double fingerprint(const Shape &shape);

/// Throws an InputError that starts with @p opening, unless the coarse cells, their periodic sides
/// and their curvature are the checkpoint's. One with straight cells fits any curvature.
void check_same_mesh(const Checkpoint &checkpoint,
                     const Shape &shape,
                     const std::string &opening,
                     Log &log);

/// Straightens the cells if the checkpoint's are straight, and refines each in which it has finer
/// ones.
void follow_mesh(const Checkpoint &checkpoint, Mesh &mesh);

/// What the header says of the stored state.
CellState without_values(const CheckpointHeader &header);

/// All that a checkpoint holds of a simulation. It outlives a change of mesh.
class SavedState
{
public:
  SavedState(const Simulation &simulation, const Input &input);

  std::uint64_t step() const { return header.step; }
  const CellState &cells() const { return state; }
  void write(CheckpointStore &store) const;

private:
  CellState state;
  CheckpointHeader header;
  std::vector<CellKey> keys;
};

/// Refuses parameters that contradict the stored fields, and logs other changes.
void check_resumable(const Checkpoint &checkpoint, const Mesh &mesh, const Input &input, Log &log);

/// Brings a simulation that has not started to the checkpoint's mesh, fields and time.
void read_checkpoint(const Checkpoint &checkpoint, Simulation &simulation);
} // namespace helicity_mhd
