#pragma once

#include <helicity_mhd/de_rham/complex.h>
#include <helicity_mhd/field_files/measured_field.h>

namespace helicity_mhd
{
/// This rank's cells, for the reader of a file. @p complex must outlive the result. Collective.
MeshPart mesh_part(const Parameters &parameters, const DeRhamComplex &complex);
} // namespace helicity_mhd
