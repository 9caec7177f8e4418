#pragma once

#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/elements/element_shape.h>

#include <fmt/format.h>

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace helicity_mhd
{
/// Of a coordinate in a file, relative to its size: some tens of units in the last place.
constexpr double coordinate_round_off = 1e-14;

/// The volume elements of a mesh file, with what it takes to point the user to one of them,
/// and its surfaces. Corners and faces are given by indices into nodes.
struct ElementList
{
  struct Node
  {
    coordinates::Point position;
    std::uint64_t tag;
  };

  struct Element : Polyhedron
  {
    std::uint64_t tag;
    /// 0 in a binary file.
    unsigned int line;
  };

  /// One point, curve or surface of the geometry is a copy of another.
  struct PeriodicLink
  {
    std::uint64_t dimension, copy, original;
    /// The rows of a 4 x 4 matrix, or nothing.
    std::vector<double> transformation;
    /// Nodes of the copy, each with its original. Gmsh lists none for a structured surface.
    std::vector<std::pair<unsigned int, unsigned int>> nodes;
    unsigned int line;
  };

  std::string file_name;
  std::vector<Node> nodes;
  std::vector<Element> elements;

  /// By Polyhedron::select(): the coefficients of ElementShape::bubble() that are not zero.
  std::map<std::array<unsigned int, 8>, coordinates::Point> bulges;

  /// The numbers of the physical surfaces that hold a face.
  std::map<FaceKey, std::set<std::uint64_t>> groups_of_face;
  std::map<std::uint64_t, std::string> group_names;

  /// Those that the elements of a file in format 2 say that they belong to.
  std::set<std::uint64_t> partitions;

  std::vector<PeriodicLink> links;

  /// The surfaces of the geometry, as far as the file tells them and only if it has links.
  std::map<FaceKey, std::uint64_t> surface_of_face;
  std::map<unsigned int, std::set<std::uint64_t>> surfaces_at_node;

  const coordinates::Point &corner(const Polyhedron &element, const unsigned int v) const
  {
    return nodes[element.corners[v]].position;
  }

  /// From the first corner, in the element's three directions.
  std::array<coordinates::Point, 3> edges(const Element &element) const
  {
    using coordinates::operator-;
    const auto edge = [&](const unsigned int d) {
      return corner(element, element.shape->neighbours[0][d]) - corner(element, 0);
    };
    return {edge(0), edge(1), edge(2)};
  }

  /// For an element other than the one that a message is about.
  static std::string mention(const Element &element)
  {
    return fmt::format("element {}", element.tag) +
           (element.line > 0 ? fmt::format(" (line {})", element.line) : "");
  }

  InputError error(const unsigned int line, const std::string &cause) const
  {
    return InputError(file_name + (line > 0 ? fmt::format(":{}: ", line) : ": ") + cause);
  }

  /// @p predicate continues a sentence that starts with the element's name.
  InputError error(const Element &element, const std::string &predicate) const
  {
    return error(element.line, fmt::format("element {} {}", element.tag, predicate));
  }
};
} // namespace helicity_mhd
