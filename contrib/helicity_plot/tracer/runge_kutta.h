// What is integrated along a field line, and one step of the classical Runge-Kutta method.
#pragma once

#include "algebra.h"

namespace tracer
{
struct State
{
  Vector reference, position;
  Vector first, second; ///< Offsets to two neighbouring lines.
  double circulation;   ///< The integral of W . B / |B|, for a second field W,
  double turning;       ///< and that of W . B / |B|^2.
};

inline State add(const State &a, const double factor, const State &b)
{
  return {a.reference + factor * b.reference,
          a.position + factor * b.position,
          a.first + factor * b.first,
          a.second + factor * b.second,
          a.circulation + factor * b.circulation,
          a.turning + factor * b.turning};
}

struct Step
{
  template <typename Rates>
  Step(const State &start, const State &rate, const double length, const Rates &rates)
    : start(start)
    , length(length)
  {
    stages[0] = rate;
    for (int s = 1; s < 4; ++s)
      stages[s] = rates(add(start, s < 3 ? length / 2 : length, stages[s - 1]));
  }

  /// The state after a part of the step, by the method's continuous extension of order three.
  State at(const double part) const
  {
    const std::array<double, 4> w = weights(part);
    State state = start;
    for (int s = 0; s < 4; ++s)
      state = add(state, w[s], stages[s]);
    return state;
  }

  /// The part, below @p last, after which one coordinate has just passed @p level going in the
  /// given @p sense.
  double passing(Vector State::*const vector,
                 const int d,
                 const double level,
                 const double sense,
                 double last,
                 const int bisections) const
  {
    double first = 0;
    for (int i = 0; i < bisections; ++i)
    {
      const double middle = (first + last) / 2;
      const std::array<double, 4> w = weights(middle);
      double beyond = (start.*vector)[d] - level;
      for (int s = 0; s < 4; ++s)
        beyond += w[s] * (stages[s].*vector)[d];
      (sense * beyond > 0 ? last : first) = middle;
    }
    return last;
  }

  /// The largest change of direction among the stages.
  double bend() const
  {
    double most = 0;
    for (int s = 1; s < 4; ++s)
    {
      const double change = norm(stages[s].position - stages[0].position);
      most = std::isfinite(change) ? std::max(most, change) : 2;
    }
    return most;
  }

  std::array<double, 4> weights(const double t) const
  {
    const double square = length * t * t, cube = square * t * (2.0 / 3);
    return {length * t - 1.5 * square + cube, square - cube, square - cube, cube - square / 2};
  }

  State start;
  double length;
  std::array<State, 4> stages;
};
} // namespace tracer
