#pragma once

#include <helicity_mhd/de_rham/vectors.h>

namespace helicity_mhd
{
/// Block vectors that are orthonormal with diagonal weights. They take most of the memory of GMRES
/// and much of its time, so each is read once in a pass, and blocks of zeros are not stored.
class KrylovBasis
{
public:
  explicit KrylovBasis(const BlockVector &weights)
    : weights(weights)
    , blocks(weights.n_blocks())
  {}

  /// Turns @p v into the next vector. Returns its products with the others, and then the length of
  /// what was left of it. Collective.
  std::vector<double> append(BlockVector &v);

  /// Adds the first vectors, times the @p factors, to @p v.
  void add_to(BlockVector &v, const std::vector<double> &factors) const;

private:
  const BlockVector &weights;
  /// By block and vector.
  std::vector<std::vector<std::vector<double>>> blocks;
};
} // namespace helicity_mhd
