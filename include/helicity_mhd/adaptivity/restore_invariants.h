#pragma once

#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
struct Restoration
{
  /// Of the correction, relative to the fields, in the energy norm.
  double size = 0;
  bool restored_energy = true;
  bool restored_helicities = true;
  bool restored_further_fields = true;
};

/// The invariants of the conservative scheme, with the harmonic field's own energy apart, so that a
/// weak wave is not lost in its round-off.
struct RestorationTarget
{
  RestorationTarget(const Scheme &scheme, const BlockVector &state);

  Balance of_the_rest;
  double harmonic_energy;
};

/// After a change of mesh, moves the conservative scheme's (u, A) back to @p target by the smallest
/// correction along u and H for u, and along A and H for A. Near a Beltrami state the energy is
/// tied to the helicities, and is left alone.
Restoration restore_invariants(Scheme &scheme, BlockVector &state, const RestorationTarget &target);
/// What the @p norms of the further fields become where curved walls give the new mesh another
/// volume. A field keeps its variance about its mean. The moments @p before are those of the old
/// mesh.
std::map<std::string, double> norms_for_new_volume(const Scheme &scheme,
                                                   std::map<std::string, double> norms,
                                                   const std::vector<NamedField> &before);

/// Restores the norms and moments of the further fields that have laws. Returns whether it has
/// restored them all.
bool restore_further_fields(const Scheme &scheme,
                            BlockVector &state,
                            const std::map<std::string, double> &target);
} // namespace helicity_mhd
