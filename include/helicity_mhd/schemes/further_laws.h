#pragma once

#include <helicity_mhd/schemes/field_list.h>

namespace helicity_mhd
{
struct FieldCorrection
{
  /// The largest relative defect before it, and its L2 norm.
  double defect = 0, size = 0;
  bool is_complete = false;
};

/// Brings the norm and the moments of a further field to the @p target by the least change, if that
/// is no more than is @p allowed for its relative defect. If the moments tie the norm down, as they
/// do in a state of pure conduction, it may restore them alone. Collective.
FieldCorrection restore_laws(const DeRhamComplex &complex,
                             const NamedField &field,
                             Vector &values,
                             const std::map<std::string, double> &target,
                             const std::function<double(double defect)> &allowed);
} // namespace helicity_mhd
