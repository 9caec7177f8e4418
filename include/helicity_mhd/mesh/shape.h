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

/// A uniform flow along one of the coarse cells' own axes, between two boundaries or round a
/// period.
struct StraightFlow
{
  unsigned int direction;
  BoundarySet ends;
};

/// A domain: a straight-sided "flat" mesh, which deal.II refines, and a continuous map that bends
/// it into place.
struct Shape
{
  CoarseMesh coarse;
  std::function<Point(const Point &)> map;

  /// A flat mesh spans [0, period] in a periodic direction; 0 marks the other directions.
  /// All cells have that direction as their own. A file has only CoarseMesh::periodic_pairs.
  Point period{};

  /// How often the coarse mesh is refined to give the starting mesh.
  unsigned int starting_level = 0;

  /// If this is false, the straight flows are all the ways for a net flux, and the domain is one
  /// body. Otherwise the coarse mesh is searched for them.
  bool may_have_handles = true;
  std::vector<StraightFlow> straight_flows{};

  /// The boundaries that the map bends. The walls of a faceted shape, such as a mesh file, are only
  /// what its cells suggest.
  BoundarySet curved{};
  bool is_faceted = false;

  /// The boundaries that are whole spheres round the origin.
  struct Sphere
  {
    double radius;
    /// Whether the domain lies outside it.
    bool is_inner;
  };
  std::map<unsigned int, Sphere> spheres{};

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

/// A choice of Mesh/Geometry, whose parameters go into the section Mesh. The built-in ones have
/// negative ranks, in the order of Parameters::Mesh::Geometry. flat_mesh.h has the parts from which
/// to build one.
class ShapePlugin : public Plugin
{
public:
  /// Before Mesh/Refinements. It may @p read one file.
  virtual Shape make(const Parameters::Mesh &parameters, const TextReader &read) const = 0;

  /// The cells of that. A shape that can be too large to build must count them in another way.
  virtual double count_cells(const Parameters::Mesh &parameters, const TextReader &read) const;

  /// Why it cannot be periodic along a direction, or nothing if it can.
  virtual std::string objection_to_period(unsigned int /*direction*/) const
  {
    return "only a box, or a cylinder along z, can be periodic";
  }

  std::string chosen_by() const final { return "Mesh/Geometry"; }
  bool is_chosen(const Parameters &parameters) const;

  /// It refuses those periods. A shape that adds objections calls this too.
  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override;
  void find_unused(const Parameters &parameters, Objections &unused) const override;

protected:
  /// Those that have no effect unless this shape is chosen.
  std::vector<std::string> own_parameters;
};

Shape make_shape(const Parameters &parameters, const TextReader &read = read_data_file);

/// The cells of the starting mesh, found without building it.
double count_starting_cells(const Parameters &parameters, const TextReader &read = read_data_file);
} // namespace helicity_mhd
