// A step uses one cell's polynomial and ends on that cell's face at the latest, so that the jumps
// between cells cost no accuracy.
#include "line.h"

#include "lagrange.h"
#include "runge_kutta.h"

#include <optional>

namespace tracer
{
namespace
{
// In radians.
constexpr double largest_bend = 0.15;
// In parts of a cell: the steps, and how far a step goes into the next cell so that it is found.
constexpr double longest_step = 1.0 / 3, shortest_step = 1e-4;
constexpr double least_overlap = 1e-4, most_overlap = 0.02;

class Line
{
public:
  Line(const Task &task, const double sense)
    : task(task)
    , mesh(*task.mesh)
    , sense(sense)
    , slab(task.section)
  {}

  End follow(const Vector &seed, std::vector<Vector> *path)
  {
    state.position = seed;
    std::optional<Ending> ending;
    if (find_cell())
      start_offsets();
    else
      ending = Ending::outside;
    while (!ending)
    {
      const double before = length;
      ending = advance();
      if (path != nullptr && length > before)
        path->push_back(state.position);
    }
    return {state.position,
            cell < 0 ? Vector{} : sense * rates(state).position,
            normal,
            state.first,
            state.second,
            state.circulation,
            state.turning,
            length,
            *ending};
  }

private:
  State rates(const State &at) const
  {
    const Index offset = cell * mesh.nodes_per_cell();
    const Jet field = evaluate(mesh.degree, task.field + offset, at.reference);
    const double strength = norm(field.value);
    if (strength <= task.negligible)
      return {};
    Matrix to_reference = mesh.inverse_jacobian({cell, at.reference});
    for (int d = 0; d < 3; ++d)
      to_reference[d] = task.varies[d] * to_reference[d];
    const double scale = sense / strength;
    const double along =
      task.integrand == nullptr
        ? 0
        : dot(evaluate(mesh.degree, task.integrand + offset, at.reference).value, field.value);
    return {scale * field.value * to_reference,
            scale * field.value,
            scale * (at.first * to_reference * field.slopes),
            scale * (at.second * to_reference * field.slopes),
            along / strength,
            along / strength / strength};
  }

  Face face(const int d, const double side) const
  {
    return task.faces[cell][2 * d + (side > 0 ? 1 : 0)];
  }

  bool find_cell()
  {
    const Place place = mesh.locate(task.periods.wrap(state.position), task.slack);
    if (place.cell < 0)
      return false;
    cell = place.cell;
    state.reference = place.reference;
    for (int d = 0; d < 3; ++d)
      if (face(d, state.reference[d]) == Face::crossed_wall)
        state.reference[d] = std::clamp(state.reference[d], -0.5, 0.5);
    return true;
  }

  /// They do not depend on the sense, so the two halves of a line have the same neighbours.
  void start_offsets()
  {
    const Vector along = sense * rates(state).position;
    state.first = unit(cross(along, std::abs(along[0]) < 0.6 ? Vector{1, 0, 0} : Vector{0, 1, 0}));
    state.second = cross(along, state.first);
  }

  /// The size of the reference coordinate at which a step ends on this side.
  double reach(const int d, const double side) const
  {
    if (face(d, side) == Face::tangent_wall)
      return std::numeric_limits<double>::infinity();
    if (face(d, side) == Face::crossed_wall)
      return 0.5;
    // A line that is still outside is in a gap between curved cells, and must get across.
    const double outside = std::max(0.0, side * state.reference[d] - 0.5);
    return 0.5 + 2 * (mesh.rounding[cell][d] + outside) + overlap;
  }

  /// The next step, or none at a null.
  std::optional<Step> choose_step() const
  {
    const State rate = rates(state);
    if (norm(rate.position) == 0)
      return {};
    const double cell_length = std::min(1 / largest(rate.reference), 3 * task.longest_step);
    double size = std::min(longest_step * cell_length, task.longest_line - length);
    for (int d = 0; d < 3; ++d)
      if (rate.reference[d] != 0)
      {
        // A little beyond the face, so that a line that bends away still reaches it.
        const double side = std::copysign(1.0, rate.reference[d]);
        const double ahead = (reach(d, side) - side * state.reference[d]) / rate.reference[d];
        size = std::min(size, 1.05 * side * ahead + 0.01 * cell_length);
      }
    do
    {
      const Step step(state, rate, size, [this](const State &at) { return rates(at); });
      if (step.bend() <= largest_bend)
        return step;
      size *= std::max(0.1, 0.8 * largest_bend / step.bend());
    } while (size > shortest_step * cell_length);
    return {};
  }

  std::optional<Ending> advance()
  {
    if (length >= task.longest_line * (1 - 1e-12))
      return Ending::length;
    slab.enter(state.position);
    const std::optional<Step> step = choose_step();
    if (!step)
      return Ending::null;

    double part = 1;
    int exit = -1;
    State next = step->at(1);
    for (int d = 0; d < 3; ++d)
    {
      const double side = std::copysign(1.0, next.reference[d]), limit = reach(d, side);
      if (side * next.reference[d] > limit)
      {
        const int bisections = face(d, side) == Face::inner ? 14 : 44;
        part = step->passing(&State::reference, d, side * limit, side, part, bisections);
        next = step->at(part);
        exit = d;
      }
    }
    const int side = slab.side(next.position);
    if (side != 0)
      part = step->passing(&State::position, task.section.axis, slab.bound(side), side, part, 44);
    // A line that leaves the domain at its seed has no length.
    if (part > 1e-12 || side != 0)
    {
      state = side != 0 ? step->at(part) : next;
      length += part * step->length;
    }
    stay_inside_tangent_walls();

    if (side != 0)
      return meet_section(side);
    if (exit >= 0)
      return leave_cell(exit, part * step->length * largest(step->stages[0].reference));
    overlap = least_overlap;
    return {};
  }

  /// Only the errors of interpolation and rounding take a line through such a wall.
  void stay_inside_tangent_walls()
  {
    for (int d = 0; d < 3; ++d)
    {
      const double beyond = state.reference[d] - std::clamp(state.reference[d], -0.5, 0.5);
      if (beyond != 0 && face(d, beyond) == Face::tangent_wall)
      {
        const Matrix edges = inverse(mesh.inverse_jacobian({cell, state.reference}));
        state.position = state.position - beyond * edges[d];
        state.reference[d] -= beyond;
      }
    }
  }

  std::optional<Ending> meet_section(const int side)
  {
    slab.leave();
    if (!slab.counts(state.position))
      return {};
    state.position[task.section.axis] = slab.bound(side);
    normal = {};
    normal[task.section.axis] = 1;
    return Ending::section;
  }

  /// @p progress is the part of the cell that the last step covered.
  std::optional<Ending> leave_cell(const int d, const double progress)
  {
    if (face(d, state.reference[d]) == Face::inner && find_cell())
    {
      // A field whose normal part jumps may drive a line into a face from both sides.
      overlap = progress < 10 * overlap ? std::min(2 * overlap, most_overlap) : least_overlap;
      return is_stuck() ? std::optional(Ending::null) : std::nullopt;
    }
    const Matrix to_reference = mesh.inverse_jacobian({cell, state.reference});
    normal = unit({to_reference[0][d], to_reference[1][d], to_reference[2][d]});
    // A line that ends on a wall has met a section that lies in it.
    const int side = slab.side(state.position, task.section.tolerance);
    return side != 0 ? meet_section(side).value_or(Ending::wall) : Ending::wall;
  }

  /// Whether the line has gone to and fro across a face without getting anywhere.
  bool is_stuck()
  {
    n_zigzags = overlap < most_overlap ? 0 : n_zigzags + 1;
    if (n_zigzags % 16 != 0)
      return false;
    const bool stuck = n_zigzags > 0 && norm(state.position - mark) < 0.05 * (length - mark_length);
    mark = state.position;
    mark_length = length;
    return stuck;
  }

  const Task &task;
  const Mesh &mesh;
  const double sense;
  Slab slab;

  Index cell = -1;
  State state = {};
  Vector normal = {};
  double length = 0, overlap = least_overlap;

  Index n_zigzags = 0;
  Vector mark = {};
  double mark_length = 0;
};
} // namespace

End follow(const Task &task, const Vector &seed, const double sense, std::vector<Vector> *path)
{
  return Line(task, sense).follow(seed, path);
}
} // namespace tracer
