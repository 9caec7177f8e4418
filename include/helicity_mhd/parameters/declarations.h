#pragma once

#include <helicity_mhd/parameters/parameter_table.h>
#include <helicity_mhd/parameters/parameters.h>

namespace helicity_mhd
{
/// Binds every field of @p parameters to its name, allowed values and help text.
void declare_parameters(ParameterTable &table, Parameters &parameters);
} // namespace helicity_mhd
