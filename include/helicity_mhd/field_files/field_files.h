#pragma once

#include <helicity_mhd/parameters/plugin.h>

#include <array>
#include <filesystem>
#include <optional>

namespace helicity_mhd
{
/// What the parameters say about the file of one field.
struct FieldFile
{
  enum class Kind
  {
    velocity,
    magnetic_field,
    vector_potential
  } kind = Kind::velocity;
  std::filesystem::path path{};
  std::vector<std::string> variables{};
  /// One letter for each axis: x, y, z, c for the components, or t for the time.
  std::string axes{};
  /// They place the grid along each direction in which they differ.
  std::array<double, 3> first_point{}, last_point{};
  /// The index along an axis of times. A negative one counts from the end.
  std::optional<long> time{};
  std::array<double, 3> scale{{1, 1, 1}};
  enum class Part
  {
    all,
    potential
  } part = Part::all;

  bool is_magnetic_field() const { return kind == Kind::magnetic_field; }

  /// How the names of its parameters begin.
  std::string field() const
  {
    return std::array{"Velocity", "Magnetic field", "Vector potential"}[static_cast<int>(kind)];
  }

  /// The full name of the parameter that ends in @p ending, as in "file".
  std::string parameter(const std::string &ending) const
  {
    return "Initial conditions/" + field() + " " + ending;
  }
};

struct FieldFiles : Plugin
{
  static constexpr char registered_name[] = "field files";

  FieldFile velocity{FieldFile::Kind::velocity}, magnetic_field{FieldFile::Kind::magnetic_field},
    vector_potential{FieldFile::Kind::vector_potential};

  std::array<const FieldFile *, 3> all() const
  {
    return {{&velocity, &magnetic_field, &vector_potential}};
  }

  void declare_parameters(ParameterTable &table, Parameters &) override;
  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override;
  bool any() const
  {
    return !velocity.path.empty() || !magnetic_field.path.empty() || !vector_potential.path.empty();
  }
  bool varies_along(const Parameters &, unsigned int) const override { return any(); }
};

/// The same run with the formulas alone.
Parameters without_field_files(Parameters parameters);
} // namespace helicity_mhd
