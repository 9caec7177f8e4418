// Loads of given functions, with degree + 3 Gauss points per direction.
#pragma once

#include <helicity_mhd/cases/random_spectrum.h>
#include <helicity_mhd/schemes/stage.h>
#include <helicity_mhd/solvers/linear_solvers.h>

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

  Form form;
  CellValues loads;
  double squared_norm = 0;
  /// The part of that which polynomials of one degree less miss, cell by cell. No projection onto
  /// the mesh can do much better.
  double squared_detail = 0;
  /// The least and the greatest value of each component.
  Point least, greatest;
};

/// The load of a constant vector, or of its first component on a node space.
Vector constant_load(const DeRhamComplex &complex, Form form, const Point &value);

/// The load of @p series against the functions of @p form, on cells that lie along the axes.
Vector fourier_load(const DeRhamComplex &complex, Form form, const FourierSeries &series);

/// The squared L2 norm of a face field.
double squared_face_norm(const DeRhamComplex &complex, const Vector &B);

/// Sets the stage's force, against edge functions, with its impulse, and its electric source,
/// against those of @p form. Each stays empty if the case does not have it.
void assemble_sources(LinearSolvers &solvers, const Case &problem, Form form, Stage &stage);
} // namespace helicity_mhd
