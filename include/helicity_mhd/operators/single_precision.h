#pragma once

#include <helicity_mhd/de_rham/complex.h>

namespace helicity_mhd
{
/// Edge operators in single precision, for preconditioners. A vector holds one field, or up to four
/// side by side, which then share indices, metric and messages. Results are added to @p out.
class SinglePrecisionOperators
{
public:
  SinglePrecisionOperators(const DeRhamComplex &complex, unsigned int width);

  /// The entries per unknown: 1 or 4.
  const unsigned int width;

  FloatVector make_vector() const { return FloatVector(partitioner); }

  /// M1 + tau[f] C^T M2 C for each field f.
  void
  add_mass_and_curl_curl(const std::vector<float> &tau, FloatVector &out, FloatVector &in) const;

  /// The sum of the cells' D inv(M1) D. Between two inverse diagonals it is close to inv(M1).
  void add_cell_inverses(unsigned int n_fields, FloatVector &out, FloatVector &in) const;

private:
  template <typename Kernel>
  void loop(unsigned int n_fields, FloatVector &out, FloatVector &in, const Kernel &kernel) const;

  const DeRhamComplex &complex;
  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
};
} // namespace helicity_mhd
