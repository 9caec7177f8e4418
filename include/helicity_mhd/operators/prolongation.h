#pragma once

#include <helicity_mhd/de_rham/complex.h>

namespace helicity_mhd
{
/// Writes the fields of a complex's coarser() in its own basis.
class Prolongation
{
public:
  Prolongation(const DeRhamComplex &fine, Form form);

  /// Adds to @p fine_field. The slots and ghosts of @p coarse_field serve as scratch space.
  void prolongate_and_add(Vector &fine_field, Vector &coarse_field) const;

  /// The transpose, on loads.
  void restrict_load(Vector &coarse_load, const Vector &fine_load) const;

private:
  const Space &coarse;

  struct Term
  {
    std::uint32_t fine_entry, coarse_entry;
    double weight;
  };
  std::vector<Term> terms;
};
} // namespace helicity_mhd
