// The faces on some boundaries, a register of them at a time, with their quadrature.
#pragma once

#include <helicity_mhd/de_rham/complex.h>
#include <helicity_mhd/kernels/cell_field.h>

namespace helicity_mhd
{
using Lanes = kernels::Simd<double>;

/// A vector on each face of a register.
struct LaneVector
{
  Lanes x[3];

  Point in_lane(const std::size_t lane) const { return {{x[0][lane], x[1][lane], x[2][lane]}}; }
  void set_lane(const std::size_t lane, const Point &value)
  {
    for (unsigned int c = 0; c < 3; ++c)
      x[c][lane] = value[c];
  }

  friend LaneVector operator+(const LaneVector &a, const LaneVector &b)
  {
    return {{a.x[0] + b.x[0], a.x[1] + b.x[1], a.x[2] + b.x[2]}};
  }
  friend LaneVector operator-(const LaneVector &a, const LaneVector &b)
  {
    return {{a.x[0] - b.x[0], a.x[1] - b.x[1], a.x[2] - b.x[2]}};
  }
  template <typename Factor>
  friend LaneVector operator*(const Factor &f, const LaneVector &a)
  {
    return {{f * a.x[0], f * a.x[1], f * a.x[2]}};
  }
  friend Lanes dot(const LaneVector &a, const LaneVector &b)
  {
    return a.x[0] * b.x[0] + a.x[1] * b.x[1] + a.x[2] * b.x[2];
  }
  friend LaneVector cross(const LaneVector &a, const LaneVector &b)
  {
    return {{a.x[1] * b.x[2] - a.x[2] * b.x[1],
             a.x[2] * b.x[0] - a.x[0] * b.x[2],
             a.x[0] * b.x[1] - a.x[1] * b.x[0]}};
  }
};

/// A field at the points of a FaceBatch. A scalar is the first component.
using FaceValues = std::array<LaneVector, std::size_t{kernels::max_points} * kernels::max_points>;

/// Faces of one boundary that are the same face of their cells. Spare lanes have no area.
class FaceBatch
{
public:
  struct QuadraturePoint
  {
    LaneVector position;
    /// Outward, and of unit length.
    LaneVector normal;
    Lanes JxW;
    /// What takes an edge field's and a face field's components into space.
    LaneVector covariant[3], contravariant[3];

    LaneVector tangential(const LaneVector &v) const { return v - dot(v, normal) * normal; }
  };

  /// Its place among the batches, for data of the caller's own.
  std::size_t index;
  unsigned int boundary;
  /// In deal.II's numbering.
  unsigned int face;
  std::vector<std::uint32_t> cells;
  /// The lower of the face's two axes runs fastest.
  std::vector<QuadraturePoint> points;
  /// The cell's volume over the face's area.
  Lanes thickness;

  /// Where point @p q lies on the unit cube.
  Point reference_point(std::size_t q) const;

  template <Form form, int p>
  FaceValues values(const kernels::CellField<form, p, Lanes> &field) const
  {
    FaceValues result;
    evaluate(form, field.values, result);
    return result;
  }

  /// Overwrites @p load with the integral of @p integrand times each of the cell's functions.
  template <Form form, int p>
  void integrate(const FaceValues &integrand, kernels::CellField<form, p, Lanes> &load) const
  {
    integrate(form, integrand, load.values);
  }

private:
  friend class BoundaryFaces;

  struct Tables
  {
    int degree;
    kernels::Rule rule;
    /// By whether the direction is continuous: the functions at the rule's points, and at 0 and 1.
    kernels::Matrix1D at_points[2], at_ends[2];
  };

  template <bool transpose>
  void apply(Form form, int component, Lanes *coefficients, Lanes *at_points) const;
  void evaluate(Form form, const Lanes *coefficients, FaceValues &result) const;
  void integrate(Form form, const FaceValues &integrand, Lanes *load) const;

  std::shared_ptr<const Tables> tables;
};

class BoundaryFaces
{
public:
  /// The faces of this rank's cells on @p boundaries, with the tensor product of @p rule.
  BoundaryFaces(const DeRhamComplex &complex,
                const BoundarySet &boundaries,
                const kernels::Rule &rule);

  const DeRhamComplex &complex;
  std::vector<FaceBatch> batches;
};

/// Sums @p value of a batch, a lane and a component, times the square of each function of @p space
/// integrated over the unit cube's face.
using FaceWeight = std::function<double(const FaceBatch &, std::size_t lane, int component)>;
Vector face_diagonal(const BoundaryFaces &faces, const Space &space, const FaceWeight &value);
} // namespace helicity_mhd
