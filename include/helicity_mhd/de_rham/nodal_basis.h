#pragma once

#include <helicity_mhd/kernels/layout.h>
#include <helicity_mhd/mesh/entity.h>

#include <vector>

namespace helicity_mhd
{
/// The basis of kernels/layout.h at a degree chosen at run time, for everything but the hot loops.
class NodalBasis
{
public:
  NodalBasis(Form form, unsigned int degree);

  /// A weight between coefficients, which are of size 1, is below this only by round-off.
  static constexpr double negligible_weight = 1e-14;

  const Form form;
  const int degree;
  const unsigned int size;

  kernels::TensorIndex index(const unsigned int i) const
  {
    return kernels::tensor_index(form, degree, static_cast<int>(i));
  }

  const kernels::Rule &nodes(const int component, const int direction) const
  {
    return kernels::is_continuous(form, component, direction) ? continuous : discontinuous;
  }

  /// Where on the unit cube coefficient @p i sits.
  std::array<double, 3> point(unsigned int i) const;
  const Entity &entity(const unsigned int i) const { return entities[i]; }

  /// Coefficient @p i of a child, as weights of its parent's coefficients.
  using Row = std::vector<std::pair<unsigned int, double>>;
  const Row &from_parent(const unsigned int child, const unsigned int i) const
  {
    return (*prolongation)[child * size + i];
  }

  /// The child's coefficients of the same field.
  void prolongate(unsigned int child, const double *parent_values, double *child_values) const;

  /// Adds the child's share of the parent's coefficients. It matches moments, so it commutes with
  /// grad, curl and div, and undoes prolongate().
  void
  restrict_and_add(unsigned int child, const double *child_values, double *parent_values) const;

private:
  kernels::Rule continuous, discontinuous;
  std::vector<Entity> entities;
  /// It is found once for each form and degree.
  const std::vector<Row> *prolongation;
  /// Indexed by whether the direction is continuous, then by the half.
  kernels::Matrix1D restriction[2][2];
};

/// Applies the tensor product of @p x, @p y and @p z to @p in and adds the result to @p out.
void add_tensor_product(const kernels::Matrix1D &x,
                        const kernels::Matrix1D &y,
                        const kernels::Matrix1D &z,
                        const double *in,
                        double *out);
} // namespace helicity_mhd
