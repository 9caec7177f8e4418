#pragma once

#include <mpi.h>

#include <cmath>
#include <map>
#include <string>
#include <vector>

namespace helicity_mhd
{
/// Named values for a row of a table.
using Columns = std::vector<std::pair<std::string, double>>;

/// The three quantities with a balance law: their values, rates or changes.
struct Balance
{
  double energy = 0;
  double magnetic_helicity = 0;
  double cross_helicity = 0;

  /// Further rates, by name. Each is summed over time into a column of diagnostics.csv, and kept in
  /// the checkpoints. Scheme::budget_columns() lists them.
  std::map<std::string, double> columns{};

  /// Half the squared norm of each further field, by its name, and each of its NamedField::moments.
  std::map<std::string, double> norms{};

  void add(double factor, const Balance &other);

  /// The moment of this name, if there is one, is a part of the total energy with a law of its own.
  static constexpr char potential_energy[] = "potential_energy";
  double total_energy() const
  {
    const auto found = norms.find(potential_energy);
    return energy + (found == norms.end() ? 0 : found->second);
  }
};

/// Every rank must have the same columns and norms.
Balance sum_over_ranks(Balance shares, MPI_Comm communicator);

struct Invariants
{
  double kinetic_energy, magnetic_energy, magnetic_helicity, cross_helicity, div_b, div_u;

  /// Roughly the L2 norm of the potential of which B is the curl. Its round-off shows in B.
  double potential_norm = 0;
  /// As in Balance.
  std::map<std::string, double> norms{};

  /// That of the field behind vacuum walls.
  double outer_energy = 0;

  Balance balance() const
  {
    return {kinetic_energy + magnetic_energy + outer_energy,
            magnetic_helicity,
            cross_helicity,
            {},
            norms};
  }
};
} // namespace helicity_mhd
