// The two bases differ, so a cell's fields are first written in deal.II's.
#pragma once

#include "meshes.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/lapack_full_matrix.h>

namespace helicity_mhd::testing
{
using Tensor = dealii::Tensor<1, 3>;
using Values = std::vector<Tensor>;

/// One of deal.II's elements on a copy of one cell.
struct Element
{
  Element(const dealii::FiniteElement<3> &fe,
          const dealii::Quadrature<3> &quadrature,
          const dealii::Mapping<3> &mapping = dealii::StaticMappingQ1<3>::mapping)
    : values(mapping,
             fe,
             quadrature,
             dealii::update_values | dealii::update_gradients | dealii::update_JxW_values)
  {}

  /// The coefficients of the element's function that equals @p field.
  dealii::Vector<double> coefficients(const std::vector<Point> &field) const
  {
    const unsigned int n = values.dofs_per_cell;
    const bool scalar = values.get_fe().n_components() == 1;
    const dealii::FEValuesExtractors::Vector vector(0);
    std::vector<Values> shape(n);
    for (unsigned int i = 0; i < n; ++i)
      for (const unsigned int q : values.quadrature_point_indices())
        shape[i].push_back(scalar ? Tensor({values.shape_value(i, q), 0, 0})
                                  : values[vector].value(i, q));
    Values given;
    for (const Point &v : field)
      given.push_back(Tensor({v[0], v[1], v[2]}));

    dealii::LAPACKFullMatrix<double> mass(n, n);
    dealii::Vector<double> x(n);
    for (unsigned int i = 0; i < n; ++i)
    {
      x[i] = integral(shape[i], given);
      for (unsigned int j = 0; j <= i; ++j)
        mass(i, j) = mass(j, i) = integral(shape[i], shape[j]);
    }
    mass.compute_lu_factorization();
    mass.solve(x);
    for (const unsigned int q : values.quadrature_point_indices())
    {
      Tensor found;
      for (unsigned int i = 0; i < n; ++i)
        found += x[i] * shape[i][q];
      EXPECT_LT((found - given[q]).norm(), 1e-8) << "the spaces differ";
    }
    return x;
  }

  /// The values and the gradient or curl of that function, at the points of @p at.
  std::pair<Values, Values> fit(const std::vector<Point> &field,
                                const dealii::FEValuesBase<3> &at) const
  {
    const dealii::Vector<double> x = coefficients(field);
    const bool scalar = values.get_fe().n_components() == 1;
    const dealii::FEValuesExtractors::Vector vector(0);
    std::pair result{Values(at.n_quadrature_points), Values(at.n_quadrature_points)};
    for (const unsigned int q : at.quadrature_point_indices())
      for (unsigned int i = 0; i < x.size(); ++i)
      {
        result.first[q] +=
          x[i] * (scalar ? Tensor({at.shape_value(i, q), 0, 0}) : at[vector].value(i, q));
        result.second[q] += x[i] * (scalar ? at.shape_grad(i, q) : at[vector].curl(i, q));
      }
    return result;
  }

  std::pair<Values, Values> fit(const std::vector<Point> &field) const
  {
    return fit(field, values);
  }

  double integral(const Values &a, const Values &b) const
  {
    double sum = 0;
    for (std::size_t q = 0; q < a.size(); ++q)
      sum += a[q] * b[q] * values.get_JxW_values()[q];
    return sum;
  }

  dealii::FEValues<3> values;
};
} // namespace helicity_mhd::testing
