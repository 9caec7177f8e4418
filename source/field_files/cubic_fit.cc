#include <helicity_mhd/elements/coordinates.h>
#include <helicity_mhd/field_files/cubic_fit.h>

namespace helicity_mhd
{
using namespace coordinates;

CubicFit::Terms CubicFit::terms(const Point &point)
{
  const auto [x, y, z] = point;
  // By rising degree, so that it is a higher term that gives way to a lower one.
  return {{1,         x,         y,         z,         x * x,     x * y,     x * z,
           y * y,     y * z,     z * z,     x * x * x, x * x * y, x * x * z, x * y * y,
           x * y * z, x * z * z, y * y * y, y * y * z, y * z * z, z * z * z}};
}

void CubicFit::add(const Point &x, const Point &value)
{
  const Terms t = terms(x);
  const double weight = std::pow(1 + dot(x, x), -3);
  for (unsigned int i = 0; i < n_terms; ++i)
  {
    for (unsigned int j = i; j < n_terms; ++j)
      matrix[i][j] += weight * t[i] * t[j];
    coefficients[i] = coefficients[i] + weight * t[i] * value;
  }
}

void CubicFit::solve()
{
  // A pivot that shrinks below this share belongs to a term that the points leave open.
  constexpr double least_pivot = 1e-7;
  Terms inverse_pivots{}, diagonal;
  for (unsigned int i = 0; i < n_terms; ++i)
    diagonal[i] = matrix[i][i];
  for (unsigned int i = 0; i < n_terms; ++i)
  {
    if (matrix[i][i] > least_pivot * diagonal[i])
      inverse_pivots[i] = 1 / matrix[i][i];
    for (unsigned int k = i + 1; k < n_terms; ++k)
    {
      const double factor = matrix[i][k] * inverse_pivots[i];
      for (unsigned int j = k; j < n_terms; ++j)
        matrix[k][j] -= factor * matrix[i][j];
      coefficients[k] = coefficients[k] - factor * coefficients[i];
    }
  }
  for (unsigned int i = n_terms; i-- > 0;)
  {
    for (unsigned int j = i + 1; j < n_terms; ++j)
      coefficients[i] = coefficients[i] - matrix[i][j] * coefficients[j];
    coefficients[i] = inverse_pivots[i] * coefficients[i];
  }
}

CubicFit::Point CubicFit::operator()(const Point &x) const
{
  const Terms t = terms(x);
  Point value{};
  for (unsigned int i = 0; i < n_terms; ++i)
    value = value + t[i] * coefficients[i];
  return value;
}
} // namespace helicity_mhd
