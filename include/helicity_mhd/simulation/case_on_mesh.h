#pragma once

#include <helicity_mhd/cases/case.h>
#include <helicity_mhd/de_rham/complex.h>

namespace helicity_mhd
{
/// The run's case, for this rank's cells of @p complex. Collective.
Case case_on_mesh(const Parameters &parameters, const DeRhamComplex &complex);
} // namespace helicity_mhd
