#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/field_files/measured_field.h>

#include <fmt/format.h>

#include <algorithm>

namespace helicity_mhd
{
std::string MeshPart::side_name(const unsigned int side)
{
  return "xyz"[side / 2] + std::string(side % 2 == 0 ? "_min" : "_max");
}

MeasuredField::MeasuredField(FieldFile settings, MeshPart mesh)
  : settings(std::move(settings))
  , mesh(std::move(mesh))
{}

void MeasuredField::naming_the_file(const std::function<void()> &action)
try
{
  action();
}
catch (const InputError &error)
{
  release();
  throw InputError(
    fmt::format("{}: {}: {}.", settings.parameter("file"), settings.path.string(), error.what()));
}

unsigned int MeasuredField::side_of(const GridVariable &plane, const GridLayout &layout) const
{
  const std::string name = plane.array->describe();
  if (!mesh.is_box)
    throw InputError(name + " is a magnetogram, which needs Mesh/Geometry = box");
  unsigned int d = 2;
  while (d > 0 && layout.coordinates[d].size() > 1)
    --d;
  d = plane.component.value_or(d);
  if (layout.coordinates[d].size() > 1)
    throw InputError(
      fmt::format("{} is no plane of normal field, since it varies along {}", name, "xyz"[d]));

  bool is_upper = plane.is_upper.value_or(false);
  if (!plane.is_upper && !layout.coordinates[d].empty())
  {
    const double x = layout.coordinates[d][0],
                 share = (x - mesh.lower[d]) / (mesh.upper[d] - mesh.lower[d]);
    // A plane within this share of the box's length counts as lying on the side.
    constexpr double farthest_from_side = 0.01;
    is_upper = share > 0.5;
    if (std::abs(share - is_upper) > farthest_from_side)
      throw InputError(fmt::format(
        "the magnetogram {} lies at {} = {:g}, where the box has no side", name, "xyz"[d], x));
  }

  const unsigned int side = 2 * d + is_upper;
  if (!mesh.conducts[side])
    throw InputError(
      fmt::format("the magnetogram {} gives the flux through {}, which must be a closed, "
                  "conducting wall. Name it in Walls/No-slip, which ties the lines, or Walls/Slip",
                  name,
                  MeshPart::side_name(side)));
  for (const Source &other : sources)
    if (other.side == side)
      throw InputError(fmt::format(
        "{} and {} both lie on {}", other.variable.array->path, name, MeshPart::side_name(side)));
  return side;
}

void MeasuredField::add_source(GridVariable variable, const GridLayout &layout)
{
  std::optional<unsigned int> side;
  if (variable.is_magnetogram)
  {
    side = side_of(variable, layout);
    variable.component = *side / 2;
  }

  std::array<GridAxis, 3> axes;
  for (unsigned int d = 0; d < 3; ++d)
    if (layout.coordinates[d].size() > 1)
      axes[d] = {
        layout.coordinates[d], "xyz"[d], mesh.lower[d], mesh.upper[d], mesh.is_periodic[d]};
    else if (!mesh.is_periodic[d] && !(side && *side / 2 == d))
      throw InputError(fmt::format(
        "the grid does not cover the mesh: {} has no extent along {}, where the mesh "
        "is not periodic{}",
        variable.array->describe(),
        "xyz"[d],
        settings.is_magnetic_field() && !side
          ? ". For a magnetogram, name the normal field alone in " + settings.parameter("variables")
          : ""));
  sources.push_back({variable, side, {*variable.array, layout, axes}, {}, {}});
}

void MeasuredField::open()
{
  if (file)
    return;
  naming_the_file([&] {
    file = open_array_file(settings.path);
    const std::vector<GridVariable> variables = find_variables(*file, settings);
    const std::vector<GridLayout> layouts = find_layouts(*file, variables, settings);
    for (std::size_t i = 0; i < variables.size(); ++i)
      add_source(variables[i], layouts[i]);
    if (settings.part == FieldFile::Part::potential && mesh.conducts == std::array<bool, 6>{})
      throw InputError("its potential field needs closed, conducting walls for the flux to cross. "
                       "Name them in Walls/No-slip or Walls/Slip");
  });
}

unsigned int MeasuredField::nearest_side(const Point &x) const
{
  std::array<double, 6> distances;
  for (unsigned int side = 0; side < 6; ++side)
    distances[side] = std::abs(x[side / 2] - (side % 2 == 0 ? mesh.lower : mesh.upper)[side / 2]);
  return std::min_element(distances.begin(), distances.end()) - distances.begin();
}

void MeasuredField::for_each_patch(const Source &source, const MeshPart::Visit &visit) const
{
  if (source.side)
    mesh.for_each_wall_face([&](const Patch &face) {
      if (nearest_side(face.centre) == source.side)
        visit(face);
    });
  else
    (settings.part == FieldFile::Part::all ? mesh.for_each_cell : mesh.for_each_wall_face)(visit);
}

double MeasuredField::bytes_needed()
{
  open();
  double bytes = 0;
  for (Source &source : sources)
  {
    if (!is_loaded)
      for_each_patch(source, [&](const Patch &patch) { source.function.request(patch); });
    bytes += source.function.tiles.bytes_requested();
  }
  return bytes;
}

void MeasuredField::load()
{
  if (is_loaded)
    return;
  constexpr double gigabyte = 1e9;
  const double bytes = bytes_needed();
  naming_the_file([&] {
    if (bytes > mesh.available_bytes)
      throw InputError(fmt::format("the grid is too large: one rank's part takes {:.3g} GB, and it "
                                   "has {:.3g} GB. Use more nodes, or a coarser grid",
                                   bytes / gigabyte,
                                   mesh.available_bytes / gigabyte));

    for (Source &source : sources)
    {
      source.function.tiles.read(*file);
      const std::string &cause = source.function.tiles.cause_of_gaps();
      for_each_patch(source, [&](const Patch &patch) {
        if (const std::optional<Point> x = source.function.find_missing_value(patch))
          throw InputError(fmt::format(
            "{} has a missing value in the mesh, at x = {:g}, y = {:g}, z = {:g}{}",
            source.variable.array->path,
            (*x)[0],
            (*x)[1],
            (*x)[2],
            cause.empty() ? ": it is not finite, is a fill value, or is outside the valid range"
                          : ". " + cause));
      });
      if (source.side || settings.part == FieldFile::Part::potential)
        source.on_walls.set_up(source.function, mesh.quadrature, [&](const MeshPart::Visit &visit) {
          for_each_patch(source, visit);
        });
      else
      {
        source.on_walls.set_up(source.function, mesh.quadrature, mesh.for_each_wall_face);
        source.in_cells.set_up(source.function, mesh.quadrature, mesh.for_each_cell);
      }
    }
  });
  is_loaded = true;
}

void MeasuredField::release()
{
  sources.clear();
  file.reset();
  is_loaded = false;
}

Point MeasuredField::part_of(Source &source, const Point &x, const Slope slope) const
{
  std::optional<Point> stored = source.on_walls(source.function, x, slope);
  if (!stored)
    stored = source.in_cells(source.function, x, slope);
  if (!stored)
    stored = source.function(x, slope);
  Point result{};
  for (unsigned int c = 0; c < 3; ++c)
    if (source.variable.is_vector() || source.variable.component == c)
      result[c] = settings.scale[c] * (*stored)[source.variable.is_vector() ? c : 0];
  return result;
}

Point MeasuredField::value(const Point &x)
{
  using coordinates::operator+;
  load();
  Point result{};
  for (Source &source : sources)
    if (settings.kind == FieldFile::Kind::vector_potential)
    {
      for (unsigned int d = 0; d < 3; ++d)
        if (source.variable.component != d)
        {
          const Point slope = part_of(source, x, d);
          result[(d + 2) % 3] += slope[(d + 1) % 3];
          result[(d + 1) % 3] -= slope[(d + 2) % 3];
        }
    }
    else if (!source.side || source.side == nearest_side(x))
      result = result + part_of(source, x);
  return result;
}

bool MeasuredField::gives_only_flux()
{
  load();
  return settings.part == FieldFile::Part::potential || sources[0].side;
}

std::string MeasuredField::description()
{
  open();
  std::vector<std::string> parts;
  for (const Source &source : sources)
    parts.push_back(source.variable.array->describe() +
                    (source.side ? " on " + MeshPart::side_name(*source.side) : ""));
  return (settings.kind == FieldFile::Kind::vector_potential ? "the curl of " : "") +
         text::join(parts, ", ") + " of " + settings.path.string() +
         (settings.time ? fmt::format(", at the time index {}", *settings.time) : "");
}

double MeasuredField::bytes_in_all()
{
  open();
  double bytes = 0;
  for (const Source &source : sources)
    bytes += source.function.tiles.bytes_in_all();
  return bytes;
}

} // namespace helicity_mhd
