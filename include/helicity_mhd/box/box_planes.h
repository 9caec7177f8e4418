#pragma once

#include <helicity_mhd/box/box_grid.h>

namespace helicity_mhd
{
/// How many values go to each rank, or come from it, and where they lie.
struct Messages
{
  std::vector<int> counts, starts;
};

void exchange(const void *sent,
              const Messages &to,
              void *received,
              const Messages &from,
              MPI_Comm communicator,
              MPI_Datatype type = MPI_FLOAT);

/// A box's coefficients as planes of rows. Each rank has some whole planes.
struct PlaneLayout
{
  PlaneLayout(const BoxGrid &grid, MPI_Comm communicator);

  MPI_Comm communicator;
  std::size_t rank;
  /// The direction within a row, from row to row, and from plane to plane.
  std::array<unsigned int, 3> directions{{0, 1, 2}};
  std::size_t row_size, n_rows, plane_size;
  /// For each rank and the end: its first plane, and its first entry of a plane when the ranks
  /// share the planes instead.
  std::vector<std::size_t> first_plane, first_column;

  std::size_t n_planes(const std::size_t r) const { return first_plane[r + 1] - first_plane[r]; }
  std::size_t n_columns(const std::size_t r) const { return first_column[r + 1] - first_column[r]; }
};

/// Carries a load of one space to the planes, and a field back, in single precision.
class BoxPlanes
{
public:
  BoxPlanes(const Space &space, const BoxGrid &grid, const PlaneLayout &layout);

  /// Rounds @p load times @p factor, and returns its largest entry.
  double take(const Vector &load, double factor);
  void send_to_planes();

  /// @p component counts as PlaneLayout::directions does, and @p plane from the rank's first.
  void read(std::size_t component, std::size_t plane, float *values) const;
  void write(std::size_t component, std::size_t plane, const float *values);

  /// Adds @p factor times what was written to @p field, or sets it to that. Returns this rank's
  /// share of the product of what was taken and what was written.
  double give(Vector &field, double factor, bool adds);

private:
  const PlaneLayout &layout;
  const std::size_t n_unknowns;
  /// The rank's unknowns, then those of other ranks that lie in its planes, then a zero.
  std::vector<float> taken, written;
  /// For each entry of the rank's planes, its place in those.
  std::vector<std::uint32_t> places;
  std::vector<std::uint32_t> sent_entries;
  std::vector<float> sent;
  Messages to_planes, from_owners;
};
} // namespace helicity_mhd
