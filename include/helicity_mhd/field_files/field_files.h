#pragma once

#include <helicity_mhd/parameters/plugin.h>

#include <array>
#include <filesystem>

namespace helicity_mhd
{
/// What the parameters say about the file of one field.
struct FieldFile
{
  bool is_magnetic = false;
  std::filesystem::path path{};
  std::vector<std::string> variables{};
  /// One letter for each axis: x, y, z, or c for the components.
  std::string axes{};
  /// They place the grid along each direction in which they differ.
  std::array<double, 3> first_point{}, last_point{};
  double scale = 1;
  enum class Part
  {
    all,
    potential
  } part = Part::all;

  /// The full name of the parameter that ends in @p ending, as in "file".
  std::string parameter(const std::string &ending) const
  {
    return std::string("Initial conditions/") + (is_magnetic ? "Magnetic field " : "Velocity ") +
           ending;
  }
};

struct FieldFiles : Plugin
{
  static constexpr char registered_name[] = "field files";

  FieldFile velocity{false}, magnetic_field{true};

  void declare_parameters(ParameterTable &table, Parameters &) override;
  void find_conflicts(const Parameters &parameters, Objections &conflicts) const override;
  bool any() const { return !velocity.path.empty() || !magnetic_field.path.empty(); }
  bool varies_along(const Parameters &, unsigned int) const override { return any(); }
};

/// The same run with the formulas alone.
Parameters without_field_files(Parameters parameters);
} // namespace helicity_mhd
