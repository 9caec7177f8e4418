#pragma once

#include <array>

namespace helicity_mhd
{
/// A vertex, line or face of a hexahedron, or its interior.
struct Entity
{
  static constexpr unsigned int count = 27;
  /// The place of an entity in a direction in which it extends; the ends are 0 and 1.
  static constexpr unsigned int spans = 2;

  std::array<unsigned int, 3> place;

  static constexpr Entity from_number(const unsigned int n)
  {
    return {{{n % 3, n / 3 % 3, n / 9}}};
  }
  constexpr unsigned int number() const { return place[0] + 3 * place[1] + 9 * place[2]; }
  constexpr unsigned int bit() const { return 1U << number(); }

  constexpr unsigned int dimension() const
  {
    return place[0] / spans + place[1] / spans + place[2] / spans;
  }

  /// The direction of a line, or the normal of a face.
  constexpr unsigned int direction() const
  {
    unsigned int d = 0;
    while ((place[d] == spans) != (dimension() == 1))
      ++d;
    return d;
  }

  /// The lowest of its vertices, in deal.II's numbering.
  constexpr unsigned int vertex() const
  {
    return place[0] % spans + 2 * (place[1] % spans) + 4 * (place[2] % spans);
  }

  /// deal.II's number of this line.
  constexpr unsigned int line() const
  {
    if (place[2] == spans)
      return 8 + place[0] + 2 * place[1];
    return 4 * place[2] + (place[1] == spans ? place[0] : 2 + place[1]);
  }

  /// deal.II's number of this face.
  constexpr unsigned int face() const { return 2 * direction() + place[direction()]; }

  /// The entity of the parent cell that holds this one of its child @p child.
  constexpr Entity in_parent(const unsigned int child) const
  {
    Entity result = *this;
    for (unsigned int d = 0; d < 3; ++d)
      if (place[d] != (child >> d & 1U))
        result.place[d] = spans;
    return result;
  }
};
} // namespace helicity_mhd
