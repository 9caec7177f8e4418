// Given functions on the walls.
#pragma once

#include <helicity_mhd/cases/case.h>
#include <helicity_mhd/mesh/wall_shape.h>
#include <helicity_mhd/mesh/walls.h>
#include <helicity_mhd/operators/boundary_faces.h>

#include <deque>
#include <optional>

namespace helicity_mhd
{
/// A function at the points of some faces. It remembers the times of a step's stages.
class WallSamples
{
public:
  using Values = std::vector<std::vector<LaneVector>>;

  /// Given a set of boundaries, it is zero on all others.
  WallSamples(const BoundaryFaces &faces,
              const Case::VectorFunction &function,
              bool depends_on_time,
              std::optional<BoundarySet> only_on = {});

  /// By batch and point. Collective.
  const Values &at(double time) const;

private:
  const BoundaryFaces &faces;
  const Case::VectorFunction function;
  const bool depends_on_time;
  const std::optional<BoundarySet> only_on;
  mutable std::deque<std::pair<double, Values>> recent;
};

/// The walls' shape operator at the points of some faces.
class WallCurvature
{
public:
  explicit WallCurvature(const BoundaryFaces &faces, const WallShape &shape);

  LaneVector times(const FaceBatch &face, const std::size_t q, const LaneVector &v) const
  {
    const auto &S = rows[face.index][q];
    return {{dot(S[0], v), dot(S[1], v), dot(S[2], v)}};
  }

private:
  std::vector<std::vector<std::array<LaneVector, 3>>> rows;
};

/// How a function meets one of the true walls, as root mean squares.
struct WallTrace
{
  double normal = 0, tangential = 0, area = 0;

  /// Whether more of it crosses than the geometry's error explains, or than a @p noise.
  bool crosses(double normal_error, double noise) const
  {
    return normal > normal_error * tangential + noise;
  }
};

/// By boundary id, from every @p stride th batch of @p faces. Collective.
std::vector<WallTrace> measure_traces(const BoundaryFaces &faces,
                                      const WallShape &shape,
                                      const std::function<Point(const Point &)> &function,
                                      std::size_t stride = 1);

struct WallFlux
{
  /// Empty if there is none.
  Vector field;
  /// The outward flux that was taken away since it had no way back, and all that crossed before.
  double removed = 0, total = 0;
};

/// The face field with the flux of @p B through each face of the conducting walls. @p size is the
/// root mean square of B in the domain. Throws an InputError if more flux has no way out than the
/// quadrature explains, or the errors of a measurement.
WallFlux wall_flux(const DeRhamComplex &complex,
                   const Walls &walls,
                   const Case::VectorFunction &B,
                   double size,
                   bool is_measured);
} // namespace helicity_mhd
