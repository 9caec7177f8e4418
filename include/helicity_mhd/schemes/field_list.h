#pragma once

#include <helicity_mhd/de_rham/complex.h>
#include <helicity_mhd/solvers/krylov.h>

namespace helicity_mhd
{
/// A field that a scheme or a term declares. Its blocks of the state and of a Stage have its name.
struct NamedField
{
  /// An auxiliary field follows from the state at each time. The others make up the state.
  enum class Role
  {
    flow,
    magnetic,
    further,
    auxiliary
  };

  std::string name;
  const Space *space;
  Role role = Role::auxiliary;
  /// The weights of its energy. By default they are the mass matrix.
  Operator metric{};
  /// Of a further field: whether Balance::norms predicts its change, so that the guard can check
  /// it.
  bool has_law = false;
  /// Of an auxiliary field: whether one sweep finds it from any start, so that it needs no guess.
  bool is_found_at_once = false;
  /// Of an auxiliary field: the field of the state, if any, of whose rate it is a part.
  std::string part_of{};

  /// Of a further field. It decides how long the field takes to settle, and how stiff it is.
  double diffusivity = 0;

  /// Of a further field with a law: its products with fixed loads, which have laws too. The
  /// first, if there is any, must be its integral.
  struct Moment
  {
    std::string name;
    const Vector *load;
    /// Its value is at most this times the field's norm.
    double bound;
    /// Its value for the constant 1.
    double of_one;
  };
  std::vector<Moment> moments{};

  /// Where a new mesh has another volume, a field keeps its integral, or else its mean.
  bool keeps_its_integral = true;

  /// If some of its entries are given, as on a wall: the inverse diagonal of its metric, with zeros
  /// for those.
  const Vector *mobility = nullptr;
};

/// The fields of a run. The integrator, the transfer, checkpoints, snapshots, the guard and the
/// test for a steady state go through this list.
class FieldList
{
public:
  explicit FieldList(const DeRhamComplex &complex)
    : complex(complex)
  {}

  /// The first auxiliary field must be P.
  void add(NamedField field);

  /// In the order of the blocks of a state, and of Stage::unknowns.
  const std::vector<NamedField> &state() const { return of_state; }
  const std::vector<NamedField> &unknowns() const { return all; }
  std::vector<NamedField> with(NamedField::Role role) const;

  BlockVector make_state() const { return make_blocks(of_state); }
  BlockVector make_unknowns() const { return make_blocks(all); }

  /// A state falls into parts: the flow, the magnetic field, and then each further field.
  static constexpr std::size_t flow = 0, magnetic = 1;

  /// For each part, the product of two states or rates in its metric. Collective.
  std::vector<double> products(const BlockVector &x, const BlockVector &y) const;

  /// Half the squared norm of each further field. Collective.
  std::map<std::string, double> further_norms(const BlockVector &state) const;
  /// Those and their moments, for Invariants::norms.
  std::map<std::string, double> further_invariants(const BlockVector &state) const;

private:
  static BlockVector make_blocks(const std::vector<NamedField> &fields);

  const DeRhamComplex &complex;
  std::vector<NamedField> of_state, all;
};
} // namespace helicity_mhd
