// Edge operators in single precision, for preconditioners. Each serves several fields in one pass,
// which share the indices and the metric. Results are added to the outputs. Lengths are in
// Geometry::length_unit(), which keeps any user's units in range.
#pragma once

#include <helicity_mhd/de_rham/complex.h>

namespace helicity_mhd::single_precision
{
struct Application
{
  FloatVector *out, *in;
  float tau = 0;
};

/// M1 + tau C^T M2 C
void add_mass_and_curl_curl(const Geometry &geometry, const std::vector<Application> &fields);

/// C^T M2 C
void add_curl_curl(const Geometry &geometry, const Application &field);

/// tau (w kappa v, kappa v'), with a weight w for each cell, padded to whole registers.
void add_grid_scale_mass(const Geometry &geometry,
                         const std::vector<float> &weights,
                         const Application &field);

/// The sum of the cells' D inv(M1) D. Between two inverse diagonals it is close to inv(M1).
void add_cell_inverses(const Geometry &geometry, const std::vector<Application> &fields);
} // namespace helicity_mhd::single_precision
