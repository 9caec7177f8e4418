// Follows one field line: dx/ds = B/|B|, and d(offset)/ds = (offset . grad) B / |B|.
#pragma once

#include "mesh.h"
#include "section.h"

namespace tracer
{
/// walls.py has the same numbers.
enum class Face : std::int8_t
{
  inner,
  crossed_wall,
  tangent_wall
};

/// tracing.py has the same numbers.
enum class Ending : Index
{
  wall,
  section,
  null,
  length,
  outside
};

/// What all lines of one call share. compiled.py repeats this layout.
struct Task
{
  const Mesh *mesh;
  const Vector *field, *integrand;  ///< As (cell, node). There may be no integrand.
  const std::array<Face, 6> *faces; ///< In the order -x, +x, -y, +y, -z, +z of each cell.
  Periods periods;
  Vector varies; ///< 0 across a planar box, which a step may cross many times; else 1.
  Section section;
  double negligible, slack, longest_step, longest_line;
};

/// compiled.py repeats this layout.
struct End
{
  Vector position;      ///< Never wrapped into a periodic box.
  Vector direction;     ///< Of the field.
  Vector normal;        ///< Of the wall or the section.
  Vector first, second; ///< What two unit offsets across the field at the seed have become.
  double circulation, turning, length;
  Ending ending;
};

/// Goes along the field if @p sense is 1, and against it if -1. Appends each point to @p path, if
/// there is one.
End follow(const Task &task, const Vector &seed, double sense, std::vector<Vector> *path);
} // namespace tracer
