// Loads of given functions, with degree + 3 Gauss points per direction.
#pragma once

#include <helicity_mhd/cases/case.h>
#include <helicity_mhd/de_rham/complex.h>

namespace helicity_mhd
{
kernels::Rule load_quadrature(const DeRhamComplex &complex);

/// A function integrated on this rank's cells, without communication.
struct SampledField
{
  SampledField(const DeRhamComplex &complex,
               Form form,
               const Case::VectorFunction &function,
               double time = 0);

  CellValues loads;
  double squared_norm = 0;
  /// The part of that which polynomials of one degree less miss, cell by cell. No projection onto
  /// the mesh can do much better.
  double squared_detail = 0;
};

/// The case's force against edge functions, and its electric source against those of @p form.
/// Each stays empty if the case does not have it.
void assemble_sources(const DeRhamComplex &complex,
                      const Case &problem,
                      double time,
                      Vector &force,
                      Form form,
                      Vector &electric);
} // namespace helicity_mhd
