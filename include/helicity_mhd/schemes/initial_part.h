#pragma once

#include <helicity_mhd/schemes/scheme.h>

namespace helicity_mhd
{
/// Initial data that are no function of position, and are added to the projected formulas.
class InitialPartPlugin : public Plugin
{
public:
  /// Collective. It must leave the flux through the walls alone.
  virtual void add_to(const Parameters &parameters, Scheme &scheme, BlockVector &state) const = 0;
};

inline void add_initial_parts(const Parameters &parameters, Scheme &scheme, BlockVector &state)
{
  for (const InitialPartPlugin *part : parameters.plugins_of_kind<InitialPartPlugin>())
    part->add_to(parameters, scheme, state);
}
} // namespace helicity_mhd
