#pragma once

#include <helicity_mhd/field_files/grid_averages.h>

namespace helicity_mhd
{
/// What the reader of a file must know of one rank's part of the mesh.
struct MeshPart
{
  /// Of the whole mesh.
  Point lower{}, upper{};
  std::array<bool, 3> is_periodic{};
  bool is_box = true;
  /// For a box, in the order x_min, x_max, y_min and so on. Otherwise all tell whether any wall
  /// does.
  std::array<bool, 6> conducts{};
  static std::string side_name(unsigned int side);

  /// The rank's cells, and its faces on conducting walls.
  using Visit = std::function<void(const Patch &)>;
  std::function<void(const Visit &)> for_each_cell, for_each_wall_face;
  double available_bytes = 0;
  /// With which the field is integrated over them, along each direction.
  Quadrature quadrature;
};

/// A field from a file, on one rank. The file is opened at the first question, so a resumed run
/// can do without it. Nothing communicates, and a fault is an InputError that names the file.
class MeasuredField
{
public:
  MeasuredField(FieldFile settings, MeshPart mesh);

  /// Then the field is the potential one with the flux of value() through the conducting walls.
  bool gives_only_flux();
  /// For a vector potential, its curl.
  Point value(const Point &x);

  /// For the log.
  std::string description();
  /// The memory for the whole grid and for this rank's part, without reading a value.
  double bytes_in_all();
  double bytes_needed();

  /// Closes the file and frees its values, until the next question.
  void release();

  const FieldFile settings;

private:
  struct Source
  {
    GridVariable variable;
    /// Of a plane, numbered as in MeshPart::conducts.
    std::optional<unsigned int> side;
    GridFunction function;
    GridAverages in_cells, on_walls;
  };

  void open();
  void load();
  void add_source(GridVariable variable, const GridLayout &layout);
  /// The source's part of the file's scaled vector, or of its derivative along @p slope.
  Point part_of(Source &source, const Point &x, Slope slope = {}) const;
  unsigned int side_of(const GridVariable &plane, const GridLayout &layout) const;
  unsigned int nearest_side(const Point &x) const;
  void for_each_patch(const Source &source, const MeshPart::Visit &visit) const;
  void naming_the_file(const std::function<void()> &action);

  const MeshPart mesh;
  std::unique_ptr<ArrayFile> file;
  std::vector<Source> sources;
  bool is_loaded = false;
};
} // namespace helicity_mhd
