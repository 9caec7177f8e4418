// Fields that the coarse mesh defines, and that are therefore the same on all its refinements.
#pragma once

#include <helicity_mhd/de_rham/complex.h>

namespace helicity_mhd
{
Vector face_field(const DeRhamComplex &complex, const FluxLoop &loop);

/// The edge field with these components along the coarse cells' own axes.
Vector constant_edge_field(const DeRhamComplex &complex, const Point &components);

/// Edge fields without curl that are no gradients of the node space: those of find_potentials().
std::vector<Vector> curl_free_fields(const DeRhamComplex &complex);
} // namespace helicity_mhd
