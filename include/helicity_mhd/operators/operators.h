// The single operators on distributed vectors. Each overwrites its first vector. Schemes fuse the
// same kernels in loops of their own.
#pragma once

#include <helicity_mhd/de_rham/complex.h>

namespace helicity_mhd::operators
{
/// The mass matrix of any space: M1 on edges, and M2 on faces.
void mass(const DeRhamComplex &complex, Vector &load, const Vector &field);
void face_mass(const DeRhamComplex &complex, Vector &load, const Vector &field);

/// Adds @p factor M1 @p field to @p load.
void add_mass(const DeRhamComplex &complex, double factor, Vector &load, const Vector &field);

/// alpha M1 + beta C^T M2 C
void mass_and_curl_curl(
  const DeRhamComplex &complex, double alpha, double beta, Vector &load, const Vector &field);

/// G^T M1 G
void laplace(const DeRhamComplex &complex, Vector &load, const Vector &field);

/// alpha M0 + G^T M1 G, with the mass matrix M0 of the nodes
void mass_and_laplace(const DeRhamComplex &complex,
                      double alpha,
                      Vector &load,
                      const Vector &field);

/// G^T M1
void weak_divergence(const DeRhamComplex &complex, Vector &load, const Vector &field);

/// G and C, and their transposes on loads
void grad(const DeRhamComplex &complex, Vector &result, const Vector &field);
void curl(const DeRhamComplex &complex, Vector &result, const Vector &field);
void grad_transpose(const DeRhamComplex &complex, Vector &result, const Vector &load);
void curl_transpose(const DeRhamComplex &complex, Vector &result, const Vector &load);

/// Adds @p factor G @p field to @p result.
void add_grad(const DeRhamComplex &complex, double factor, Vector &result, const Vector &field);

/// Adds @p factor C^T M2 (B + C A) to @p load. B may be empty.
void add_weak_curl(
  const DeRhamComplex &complex, double factor, Vector &load, const Vector &A, const Vector &B = {});

/// K, from a face field to an edge load
void pairing(const DeRhamComplex &complex, Vector &load, const Vector &field);

/// Adds @p factor T(a, b), the load of a x b, to @p load.
void add_cross(
  const DeRhamComplex &complex, double factor, Vector &load, const Vector &a, const Vector &b);

/// The L2 norm of the divergence of a face field, exact on Cartesian cells.
double divergence_norm(const DeRhamComplex &complex, const Vector &field);

/// The diagonal of alpha (mass) + beta (Laplace or curl-curl), as if the cells were Cartesian.
Vector approximate_diagonal(const DeRhamComplex &complex, Form form, double alpha, double beta);
Vector
approximate_diagonal(const Geometry &geometry, const Space &space, double alpha, double beta);

/// The reciprocals, with zeros kept.
Vector reciprocal(Vector diagonal);
} // namespace helicity_mhd::operators
