#pragma once

#include <helicity_mhd/mesh/mesh.h>
#include <helicity_mhd/parameters/reader.h>

namespace helicity_mhd
{
/// What a run started from. Checkpoints keep it apart from the parameters in force, which a resume
/// may change without changing the start.
class InitialRecord
{
public:
  using Texts = std::map<std::string, std::string>;

  InitialRecord() = default;
  /// Collective, since it takes the checksums of the fields' files.
  InitialRecord(const Input &input, MPI_Comm communicator);
  /// From a checkpoint's texts. If they have no record, the parameters in force stand in for it.
  explicit InitialRecord(const Texts &stored);

  void save(Texts &stored) const;

  /// A formula, a file or a random field, which add up to the initial data.
  struct Part
  {
    /// Within Initial conditions.
    std::string name;
    bool is_flow;
    std::function<void(Parameters &)> remove;
    /// Whether the other run had it too.
    bool is_repeated = false;
  };

  /// Those that are not zero. They are compared by their values on @p mesh, their files' contents
  /// and their seeds, and not by how they are written. Collective.
  std::vector<Part> compare(const InitialRecord &other, const Mesh &mesh) const;

private:
  std::string value(const std::string &name) const;
  bool
  has_same_formula(const InitialRecord &other, const std::string &name, const Mesh &mesh) const;
  bool has_same_values(const InitialRecord &other, const std::string &prefix) const;

  Texts texts;
};

/// The vector formula of the parameter @p name, with the constants that @p texts have.
Formula formula_in(const InitialRecord::Texts &texts, const std::string &name);
} // namespace helicity_mhd
