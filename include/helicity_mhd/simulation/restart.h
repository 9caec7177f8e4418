// Between a simulation and a checkpoint. doc/checkpoints.md describes what is stored.
#pragma once

#include <helicity_mhd/io/checkpoint_store.h>
#include <helicity_mhd/parameters/reader.h>
#include <helicity_mhd/simulation/simulation.h>

namespace helicity_mhd
{
void write_checkpoint(CheckpointStore &store, const Simulation &simulation, const Input &input);

/// Refuses parameters that contradict the stored fields, and logs other changes.
void check_resumable(const Checkpoint &checkpoint, const Mesh &mesh, const Input &input, Log &log);

/// Brings a simulation that has not started to the checkpoint's mesh, fields and time.
void read_checkpoint(const Checkpoint &checkpoint, Simulation &simulation);
} // namespace helicity_mhd
