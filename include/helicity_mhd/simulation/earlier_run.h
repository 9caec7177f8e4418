// Initial conditions/Earlier run: the fields of a checkpoint, on a mesh that holds them exactly.
#pragma once

#include <helicity_mhd/adaptivity/transfer.h>
#include <helicity_mhd/io/checkpoint.h>
#include <helicity_mhd/io/log.h>
#include <helicity_mhd/parameters/reader.h>
#include <helicity_mhd/simulation/initial_record.h>
#include <helicity_mhd/simulation/planar.h>

#include <optional>

namespace helicity_mhd
{
class EarlierRun
{
public:
  /// Nothing if the parameter is empty. Throws an InputError if the run does not fit @p shape.
  static std::optional<EarlierRun>
  open(const Input &input, const Shape &shape, MPI_Comm communicator, Log &log);

  /// Takes out the initial data of @p record that the earlier run started from, since its fields
  /// hold them. Returns whether this run takes the earlier one's flow.
  bool remove_repeated(Parameters &parameters,
                       const InitialRecord &record,
                       const Mesh &mesh,
                       Log &log) const;

  Case::VectorFunction last_outside_field() const;

  Directions planar() const;

  /// Until each cell lies in one of the earlier run's.
  void refine(Mesh &mesh) const;

  /// Adds its fields to @p state and to the scheme's harmonic field. A further field that it has
  /// too takes the place of the initial one.
  void add_to(Scheme &scheme, BlockVector &state, bool with_flow, Log &log) const;

private:
  EarlierRun(const Input &input, Checkpoint checkpoint);

  /// A parameter's value in the earlier run.
  std::string value_of(const std::string &name) const;
  void check(const Shape &shape, Log &log) const;
  CellState cell_state(const Mesh &mesh, unsigned int degree) const;

  const Input &input;
  const Checkpoint checkpoint;
};
} // namespace helicity_mhd
