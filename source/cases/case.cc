#include <helicity_mhd/cases/case.h>

namespace helicity_mhd
{
Case make_case(const Parameters &parameters, const double length)
{
  const std::string &name = parameters.verification.manufactured_solution;
  if (name == "paper")
    return paper_solution(parameters.physics);
  if (name == "unit size")
    return unit_size_solution(parameters.physics);
  return formula_case(parameters, length);
}
} // namespace helicity_mhd
