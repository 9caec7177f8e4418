#pragma once

#include <helicity_mhd/cases/random_spectrum.h>
#include <helicity_mhd/de_rham/complex.h>

namespace helicity_mhd
{
/// The load of @p series against the functions of @p form, on cells that lie along the axes.
Vector fourier_load(const DeRhamComplex &complex, Form form, const FourierSeries &series);
} // namespace helicity_mhd
