// Vectors and matrices in three dimensions. Vectors are rows, as in the NumPy code.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace tracer
{
using Vector = std::array<double, 3>;
using Matrix = std::array<Vector, 3>;

inline Vector operator+(const Vector &a, const Vector &b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

inline Vector operator-(const Vector &a, const Vector &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

inline Vector operator*(const double factor, const Vector &a)
{
  return {factor * a[0], factor * a[1], factor * a[2]};
}

inline Vector operator*(const Vector &a, const Matrix &m)
{
  return a[0] * m[0] + a[1] * m[1] + a[2] * m[2];
}

inline double dot(const Vector &a, const Vector &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Vector cross(const Vector &a, const Vector &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline double norm(const Vector &a)
{
  return std::sqrt(dot(a, a));
}

/// Zero stays zero.
inline Vector unit(const Vector &a)
{
  return (1 / std::max(norm(a), 1e-300)) * a;
}

inline double largest(const Vector &a)
{
  return std::max({std::abs(a[0]), std::abs(a[1]), std::abs(a[2])});
}

inline Matrix inverse(const Matrix &m)
{
  const Vector a = cross(m[1], m[2]), b = cross(m[2], m[0]), c = cross(m[0], m[1]);
  const double scale = 1 / dot(m[0], a);
  return {scale * Vector{a[0], b[0], c[0]},
          scale * Vector{a[1], b[1], c[1]},
          scale * Vector{a[2], b[2], c[2]}};
}
} // namespace tracer
