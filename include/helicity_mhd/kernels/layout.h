// The nodal tensor basis of one cell. A component has Gauss-Lobatto nodes in the directions in
// which it is continuous and Gauss nodes in the others. Components follow one another, x runs
// fastest, and coefficients are values of the field pulled back to the unit cube.
#pragma once

#include <helicity_mhd/kernels/polynomials.h>

#include <type_traits>

namespace helicity_mhd
{
/// The degree of a differential form, named after where its lowest-order unknowns sit.
enum class Form
{
  node,
  edge,
  face,
  volume
};

namespace kernels
{
constexpr int n_components(const Form form)
{
  return form == Form::edge || form == Form::face ? 3 : 1;
}

constexpr bool is_continuous(const Form form, const int component, const int direction)
{
  return form == Form::node || (form == Form::edge && direction != component) ||
         (form == Form::face && direction == component);
}

constexpr int extent(const Form form, const int degree, const int component, const int direction)
{
  return degree + (is_continuous(form, component, direction) ? 1 : 0);
}

constexpr int component_size(const Form form, const int degree)
{
  return extent(form, degree, 0, 0) * extent(form, degree, 0, 1) * extent(form, degree, 0, 2);
}

constexpr int dofs_per_cell(const Form form, const int degree)
{
  return n_components(form) * component_size(form, degree);
}

struct TensorIndex
{
  int component;
  int along[3];
};

constexpr TensorIndex tensor_index(const Form form, const int degree, const int i)
{
  const int c = i / component_size(form, degree), k = i % component_size(form, degree);
  const int nx = extent(form, degree, c, 0), ny = extent(form, degree, c, 1);
  return {c, {k % nx, k / nx % ny, k / (nx * ny)}};
}

/// The 1D factors of all cell matrices at degree @p p.
template <int p>
struct Basis
{
  static constexpr Rule continuous = gauss_lobatto(p + 1);
  static constexpr Rule discontinuous = gauss(p);

  static constexpr Matrix1D derivative = interpolation(continuous, discontinuous, true);
  static constexpr Matrix1D derivative_t = transposed(derivative);
  static constexpr Matrix1D mass = mass_matrix(continuous, continuous);
  static constexpr Matrix1D mixed_mass = mass_matrix(discontinuous, continuous);
  static constexpr Matrix1D mixed_mass_t = transposed(mixed_mass);
  static constexpr Matrix1D weights = weight_matrix(discontinuous);
  static constexpr Matrix1D mass_diagonal = diagonal_part(mass);
  static constexpr Matrix1D scaled_inverse_mass = mass_diagonal * inverse(mass) * mass_diagonal;
};

template <int value>
using Constant = std::integral_constant<int, value>;

template <typename Body>
inline void for_each_component(const Body &body)
{
  body(Constant<0>());
  body(Constant<1>());
  body(Constant<2>());
}

/// Turns the run-time degree into a template argument.
template <typename Body>
inline void with_degree(const unsigned int degree, const Body &body)
{
  static_assert(max_degree == 4);
  if (degree == 1)
    body(Constant<1>());
  else if (degree == 2)
    body(Constant<2>());
  else if (degree == 3)
    body(Constant<3>());
  else
    body(Constant<4>());
}
} // namespace kernels
} // namespace helicity_mhd
