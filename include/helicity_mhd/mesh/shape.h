#pragma once

#include <helicity_mhd/gmsh/gmsh_reader.h>
#include <helicity_mhd/parameters/parameters.h>

#include <functional>
#include <set>

namespace helicity_mhd
{
using Point = std::array<double, 3>;

/// Boundary ids, which are indices into Shape::boundary_names.
using BoundarySet = std::set<unsigned int>;

/// A domain: a straight-sided "flat" mesh, which deal.II refines, and a continuous map that bends
/// it into place. A torus is a periodic cylinder, bent.
struct Shape
{
  CoarseMesh coarse;
  std::function<Point(const Point &)> map;

  /// A built-in flat mesh spans [0, period] in a periodic direction; 0 marks the other directions.
  /// All cells have that direction as their own. A file has only CoarseMesh::periodic_pairs.
  Point period{};

  /// How often the coarse mesh is refined to give the starting mesh.
  unsigned int starting_level = 0;

  /// True for a mesh from a file, of which nothing is known beforehand.
  bool may_have_handles = false;

  /// For each boundary id, which is a part of the wall, all that the user may call it, with the
  /// preferred name first. A file has a part for each combination of physical surfaces, which is
  /// nameless for the faces in none. Periodic sides have no id.
  std::vector<std::vector<std::string>> boundary_names{};

  /// What the periodic sides would be called as walls.
  std::vector<std::string> periodic_names{};

  /// What names() returns. boundary_names does not tell which numbers belong to named surfaces.
  std::vector<std::string> preferred_names{};

  /// Lines for the log on what was made of a file.
  std::vector<std::string> notes{};

  BoundarySet all_boundaries() const;

  /// Letter case counts only where it tells names apart. Throws an InputError if there is none.
  BoundarySet boundaries_named(const std::string &name) const;

  /// One name for each side that is a wall, or for each physical surface in order of their numbers.
  std::vector<std::string> names() const { return preferred_names; }

  bool is_fully_periodic() const { return boundary_names.empty(); }
};

/// @p read is called once for Geometry::file, and otherwise not at all.
Shape make_shape(const Parameters::Mesh &parameters, const TextReader &read = read_data_file);

/// The cells of the starting mesh, found without building it.
double count_starting_cells(const Parameters::Mesh &parameters,
                            const TextReader &read = read_data_file);
} // namespace helicity_mhd
