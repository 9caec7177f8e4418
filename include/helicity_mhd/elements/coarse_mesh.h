#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace helicity_mhd
{
/// A face's vertices in ascending order, which is the same however its cell is turned.
using FaceKey = std::array<unsigned int, 4>;

/// A face's vertices in their order round it.
using Ring = std::array<unsigned int, 4>;

/// A triangle's fourth vertex.
constexpr unsigned int no_vertex = ~0U;

FaceKey face_key(Ring vertices);

/// Of deal.II's face number @p face of a hexahedron, from its lowest vertex along the next axis.
Ring face_ring(const std::array<unsigned int, 8> &cell, unsigned int face);
FaceKey face_key(const std::array<unsigned int, 8> &cell, unsigned int face);

using BoundaryIds = std::map<FaceKey, std::uint16_t>;

/// Ids lie below this, which leaves one value for faces that have none.
constexpr std::uint16_t max_boundaries = 0xFFFF;

/// Two faces that count as one. Vertex i of the copy is that of the original plus the translation.
struct PeriodicPair
{
  Ring original, copy;
  std::array<double, 3> translation;
};

/// What a curved cell adds to its trilinear map: a triquadratic function, given by its values where
/// the cell's coordinates are 0, 1/2 and 1, in lexicographic order.
struct Curvature
{
  std::array<std::array<double, 3>, 27> offsets;

  std::array<double, 3> at(const std::array<double, 3> &reference) const;
};

/// A hexahedral mesh as plain data, before it is handed to deal.II.
struct CoarseMesh
{
  /// Each belongs to at least one cell. They are where they would be if no cell were curved.
  std::vector<std::array<double, 3>> vertices;

  /// In deal.II's lexicographic vertex order, with a positive Jacobian.
  std::vector<std::array<unsigned int, 8>> cells;

  bool split_from_tetrahedra = false;

  /// Of every face on the boundary that is not periodic.
  BoundaryIds boundary_ids{};

  std::vector<PeriodicPair> periodic_pairs{};

  /// By cell. The others are straight.
  std::map<unsigned int, Curvature> curvature{};

  /// Gives a cell its @p turned order of vertices, and leaves it where it is.
  void turn_cell(unsigned int cell, const std::array<unsigned int, 8> &turned);
};

/// Tells which vertices, lines and faces on periodic sides are one and the same.
class PeriodicImages
{
public:
  /// Of a vertex, line or face in any order, filled up with no_vertex.
  using Vertices = std::array<unsigned int, 4>;

  explicit PeriodicImages(const std::vector<PeriodicPair> &pairs);

  /// The corresponding vertices of the image that stands for all. Nothing off the periodic sides.
  std::optional<Vertices> find(const Vertices &vertices) const;

  /// The same, but off the periodic sides @p vertices stand for themselves.
  Vertices first(const Vertices &vertices) const { return find(vertices).value_or(vertices); }

private:
  void join(const Vertices &a, const Vertices &b);

  /// From vertices in ascending order to those of an earlier image, or to themselves.
  std::map<FaceKey, Vertices> earlier;
};

/// The mean over cells of the distance from a parallelepiped: how far parallel edges of a cell
/// differ from their mean, relative to its length, as a root mean square over the twelve edges.
/// It is 0 for parallelepipeds, however sheared, and about 0.5 for split tetrahedra.
double distortion(const CoarseMesh &mesh);
} // namespace helicity_mhd
